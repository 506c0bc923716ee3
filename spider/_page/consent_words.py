"""The words by which a page asks for the visitor's age or agreement, and a link gives it."""

import re

from .words import phrases

_YEARS = (
    r"years?|yrs|jahren?|ans|años|anos|anni|anys|jaar|år|vuot\w+|aasta\w*|lat|let|rokov|godin\w*"
    r"|éves?|ani|yaş\w*|metų|gad\w+|tahun|tuổi|taong|лет|років|години|ετών|שנה|سنة|عام\w*|سال|वर्ष|साल"
)
_OVER = (
    r"over|above|at least|older than|über|ab|mindestens|plus de|mayor de|más de|maior de|mais de"
    r"|più di|ouder dan|över|over de|yli|powyżej|старше|більше"
)
_AGE = "(?:18|19|21|eighteen|twenty[- ]one)"  # "over 20 years" is mostly a career
_ANY_AGE = f"(?:13|16|20|{_AGE})"
_OF_AGE = (
    r"of (?:legal |drinking |full )*age|an? adult|old enough|volljährig|majeure?|mayor de edad"
    r"|maior de idade|maggiorenne|meerderjarig|myndig|pełnoletni\w*|plnolet\w+|совершеннолет\w+"
)
_I_AM = (
    r"i(?: a|['’])m|ich bin|je suis|j['’]ai|tengo|soy|tenho|sou|sono|ho|ik ben|jag är|jeg er|olen"
    r"|mam|jestem|je mi|jsem|мне|мені|я"
)
_MY_AGE = rf"(?:{_I_AM})(?: \w+){{0,3}} (?:{_ANY_AGE}|{_OF_AGE})"
_AGREE = (
    r"agree|accept|consent|acknowledge|certify|akzeptieren?|zustimmen|stimme zu|einverstanden"
    r"|accepte[rz]?|d['’]accord|acept(?:o|ar|a|as)|de acuerdo|aceit(?:o|ar|a)|concordo"
    r"|accett(?:o|a|are|i)|accepto|akkoord|accepte(?:er|ren|ra|rer|rar)|godkänn(?:er)?|godta"
    r"|hyväksyn?|nõustun|akceptuj[ęe]?|zgadzam|s[oú]u?hlasím|přijímám|strinjam|prihva[ćt]am"
    r"|elfogadom|de acord|kabul e[dt]\w*|sutinku|piekrītu|setuju|đồng ý|соглас(?:ен|на|иться)"
    r"|соглаша\w+|принять|принима\w+|погоджу\w+|прийняти|приемам|συμφωνώ|αποδοχή|αποδέχομαι"
    r"|מסכים|أوافق|موافق\w*|सहमत|সম্মত"
)
_UNSPACED_AGREE = "同意|承諾|接受|동의|ยอมรับ"

# What a link says when a click on it is a declaration.
DECLARES = phrases(
    rf"{_MY_AGE}|(?:i|ich|je|j|ik|jag|jeg|я)\W{{1,2}}(?:\w+ )?(?:{_AGREE})"
    r"|(?:confirm|verify) (?:\w+ )?age|^\W*(?:yes|oui|sí|да|kyllä)\W*$"
    rf"|^\W*(?:\w{{1,8}}\W+)?(?:(?:{_OVER}) {_AGE}(?: (?:{_YEARS}))?(?: old)?"
    rf"|{_AGE} (?:or|and) \w+)\W*$",
    rf"^.{{0,10}}(?:{_UNSPACED_AGREE}).{{0,6}}$"
    rf"|{_AGE} ?(?:[歳才]以上です|세 ?이상입니다)|已[年]?[满滿] ?{_AGE}",
)
IN_FIRST_PERSON = phrases(r"^\W*(?:\w+\W+)?(?:i|ich|je|j|ik|jag|jeg|я)")
AGREES = phrases(_AGREE)  # in a short label, or in one that names terms
# The same as a part of a URL or a class: "over18", "age-verified", "acceptTerms".
DECLARING_NAME = re.compile(
    rf"(?:(?:i_?a?m|is|set)[-_]?)?(?:(?:over|age)[-_]?{_AGE}|agreed?|consent(?:ed)?|tos[-_]?ok"
    r"|age[-_]?(?:ok|check(?:ed)?|gate|confirm\w*|verif\w+|pass\w*)|(?:confirm|verify)[-_]?age"
    r"|(?:accept|agree)(?:ed)?[-_]?(?:to[-_]?)?(?:terms|tos|rules|cookies|disclaimer|warning|all)"
    r"|(?:terms|tos|rules|disclaimer)[-_]?(?:accept|agree)(?:ed)?)(?:\.\w{3,4})?",
    re.I,
)
# These set a limit of age wherever they stand.
AGE_LIMIT = phrases(
    rf"{_AGE}(?= ?\+)|{_AGE} (?:\w+ ){{0,3}}(?:or|and) (?:over|older|above)|{_MY_AGE}"
    rf"|(?:you|be|sie|bist|êtes|eres|ser|sei)(?: \w+){{0,2}} (?:{_OF_AGE})|(?:must|to) be {_AGE}"
    r"|adults? only|(?:for|to) adults(?! and| &)|(?:adult|mature|explicit) (?:content|material)s?"
    r"|(?:your|legal) age|age (?:verification|check|restrict\w+)|nur für erwachsene"
    r"|(?:pour|aux|para) adult[eo]s|для взрослых",
    rf"{_ANY_AGE} ?(?:[歳才]以上|周?[岁歲]以上|세 ?이상)|[满滿] ?{_AGE}|{_AGE}禁"
    r"|成人(?:向|[内內]容)|年齢確認",
)
# These may as well be in a caption, unless their sentence speaks to the visitor.
AN_AGE = phrases(
    rf"(?<!for )(?:{_OVER}|under|aged?(?: of)?) {_AGE}(?! \w+ of (?!age)|[.,]\d)"
    rf"|(?<!for )(?<!for over ){_AGE}[ -](?:{_YEARS})(?! of (?!age)| ago| later)"
    r"|born (?:on or )?before|(?:date|year) of birth",
    rf"{_AGE} ?(?:[岁歲歳세]|ปี)",
)
TO_THE_VISITOR = phrases(
    r"your?|must|only|confirm\w*|visitors?|(?:web)?sit[eio]+|sie|bist|nur|vous|usted|eres|tienes"
    r"|debes|você|hai|devi|bent|masz|jesteś|вам|вы|тебе|только",
    r"[?？]",
)
AGREEING = phrases(rf"{_AGREE}|\w*(?:accept|akzept|acept|aceit|accett)\w*|stimmen", _UNSPACED_AGREE)
TERMS = phrases(
    r"terms|conditions|rules|licen[cs]e|disclaimer|agreement|policy|\w*bedingungen|agb|términos"
    r"|condiciones|termos|condições|termini|condizioni|\w*voorwaarden|\w*villkor\w*|vilkår\w*"
    r"|\w*ehdot|regulamin\w*|warunk\w+|podmín\w+|feltételek\w*|услови\w+|правил\w+|умов\w+",
    "規約|条款|條款|약관|ข้อกำหนด",
)
MORE_TO_SEE = phrases(
    r"more|rest|remaining|others?|hidden|show|view|see|mehr|weitere\w*|anzeigen|voir|afficher|ver"
)
COOKIES = re.compile("cookie", re.I)
# What a link says that only goes on. It is a declaration where the text around it makes it one.
GOES_ON = phrases(
    r"(?:^\W*|(?<=[?!.,:–-] ))(?:yes|ok|enter|continue|proceed|confirm|go on"
    r"|let me in|come in|take me|click here|here"
    r"|show (?:me|it)|(?:view|show|see) (?:\w+ ){0,2}(?:anyway|content)|i understand|got it"
    r"|ja|weiter|eintreten|betreten|oui|entre[rz]|continue[rz]|s[íiì]m?|entra(?:r|re)?|continuar?"
    r"|verder|fortsätt|kyllä|tak|wejdź|wchodzę|dalej|ano|vstoupit|igen|da|evet|да|так|войти"
    r"|продолжить|ναι)",
    "^\\W*(?:はい|入場|入る|进入|進入|是|继续|예|입장)",
)
