"""The words by which a link says that it acts, in the languages that "next" is known in."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache

import regex

from .consent_words import DECLARING_NAME
from .words import terms


class Says(IntEnum):
    NOTHING = 0
    MAYBE = 1  # little but a word that is a noun too: "Report", "Like this photo"
    IN_PASSING = 2  # a plain verb among other words: "How to delete a photo"
    COMMAND = 3  # little but such a verb
    CONSENT = 4  # a click declares an age or accepts terms, by the label or the text around it


def _folded(word: str) -> str:
    return regex.sub(r"\p{M}", "", unicodedata.normalize("NFKD", word))


def _spellings(text: str) -> frozenset[str]:
    """Return some words, with and without their accents.

    URLs leave accents out. A short word without them would be some other language's.
    """
    written = terms(text)
    return written | {_folded(word) for word in written if len(word) > 4}


# Two words are written as one: "signout" stands for "sign out" and "sign_out" too.
_DELETE = (
    "delete remove destroy erase purge wipe trash discard unlink unpublish deactivate revoke"
    " löschen loeschen lösche entfernen supprimer supprimez effacer retirer eliminar elimina borrar"
    " quitar excluir apagar remover esborrar esborra suprimir eliminare cancella cancellare rimuovi"
    " verwijder verwijderen wissen radera tabort slet slett fjern poista kustuta eemalda usuń"
    " usun skasuj smazat odstranit vymazat zmazať odstrániť vymazať izbriši odstrani obriši ukloni"
    " törlés töröl eltávolítás șterge şterge sil kaldır ištrinti pašalinti dzēst izdzēst hapus"
    " padam xóa xoá burahin tanggalin удалить удаление видалити изтрий изтриване обриши διαγραφή"
    " αφαίρεση מחק מחיקה הסר حذف احذف إزالة हटाएं हटाएँ हटाये मिटाएं মুছুন"
)
_BUY = (
    "buy buynow purchase checkout addtocart addtobasket addtobag donate pay preorder"
    " kaufen kaufe bestellen warenkorb erwerben acheter achetez panier comprar compra compre"
    " carrito carrinho adquirir cistella acquista acquistare comprare carrello kopen koop bestel"
    " winkelwagen köp köpa beställ varukorg køb købe kjøp kjøpe bestil bestill handlekurv osta"
    " ostaa tilaa ostoskoriin ostukorvi kup kupić zamów koszyka koupit kupte objednat košíku kúpiť"
    " objednať košíka kupi kupite kupiti naroči naruči vásárlás megvásárlás megvásárlása"
    " megvásárolom megveszem vásárolja kosárba cumpără cumpărați cumpăraţi satınal satinal sepete"
    " pirkti įsigyti krepšelį pirkt nopirkt iegādāties beli membeli mua bumili bilhin купить купите"
    " заказать приобрести корзину купити придбати замовити купи купете поръчай αγορά αγοράστε"
    " αγόρασε καλάθι קנה קנו לקנות רכישה לרכישה רכוש לקנייה شراء اشتر اشتري اشترِ خرید بخرید"
    " खरीदें ख़रीदें खरीदे কিনুন ক্রয়"
)
_VOTE = (
    "vote upvote downvote unlike dislike unfavorite unfavourite addfav addfavorite addtofavorites"
    " addtofavourites addtowishlist abstimmen bewerten voter votez votar vota valorar avaliar"
    " valuta stemmen beoordeel rösta betygsätt äänestä hääleta głosuj zagłosuj oceń hlasovat"
    " hodnotit hlasovať glasuj glasaj oceni ocijeni szavazz szavazás votează oyver oyla balsuoti"
    " balsot bìnhchọn bumoto голосовать проголосовать оценить голосувати оцінити гласувай ψήφισε"
    " ψηφίστε הצבע تصويت"
)
_SIGN_OUT = (
    "logout logoff signout signoff abmelden ausloggen déconnexion déconnecter cerrarsesión"
    " desconectar terminarsessão tancarsessió disconnetti uitloggen afmelden loggaut loggut logud"
    " kirjauduulos logivälja wyloguj odhlásit odhlásiť odjava kijelentkezés deconectare çıkış"
    " atsijungti izrakstīties logkeluar đăngxuất выйти вийти αποσύνδεση התנתק התנתקות خروج الخروج"
    " लॉगआउट লগআউট"
)
_ACCOUNT = (
    f"{_SIGN_OUT} subscribe unsubscribe unfollow markread markallread abonnieren abbestellen"
    " désabonner suscribirse подписаться отписаться"
)
_SIGNING_OUT = _spellings(f"{_SIGN_OUT} salir sair esci keluar выход изход")
_UNSPACED_SIGN_OUT = re.compile("退出|注销|登出|ログアウト|로그아웃|ออกจากระบบ")
_VERBS = _spellings(f"{_DELETE} {_BUY} {_VOTE} {_ACCOUNT}")
_NOUNS_TOO = _spellings(
    "del rate rating like fav fave favorite favourite bookmark wishlist cart basket caddie order"
    " add follow report flag edit rotate approve reject hide ban block clear reset cancel publish"
    " rename restore accept decline join leave mark toggle license bearbeiten melden gefälltmir"
    " merken commander modifier signaler noter jaime editar denunciar pedir megusta curtir salir"
    " sair ordina modifica segnala mipiace esci bewerken stem telli hinda edytuj zgłoś lubięto"
    " comandă beğen keluar suka sukai thích выход изход нравится пожаловаться редактировать"
)
_UNSPACED_VERBS = re.compile(
    "删除|刪除|移除|购买|購買|订购|訂購|购物车|購物車|投票|点赞|點讚|退出|注销|登出|订阅|訂閱|削除|購入"
    "|買う|注文|カートに|ログアウト|いいね|삭제|구매|구입|주문|장바구니|투표|로그아웃|좋아요|ลบ(?:รูป|ภาพ|$)"
    "|ซื้อ|โหวต|ออกจากระบบ"
)
_SYMBOLS = re.compile(
    r"\W*[🗑❌✖✕✗✘🛒👍👎❤♥♡★☆⭐🚩][\W\d]*|\d(?:[.,]\d)? (?:stars?|sterne?|étoiles?|estrellas?)\b.*",
    re.I,
)
# What an action is done to. They also split names such as "ratethread" and "photodelete".
_OBJECTS = terms(
    "photo photos picture pictures pic image images img file files item post thread topic album"
    " comment user account attachment history this that now all original print prints copy full"
    " size read link url button btn icon ajax action confirm php asp aspx cgi html json jsp"
    " from your"
)
_WORD = regex.compile(r"\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\p{Lu}+|\d{4}")
_YEAR = re.compile(r"(?:19|20)\d\d")
_HASH = re.compile(r"(?<![^\W_])(?=[a-zA-Z]*\d+[a-zA-Z]+\d)[a-zA-Z\d]{8,}")

# In a class, these name an icon or a button; other nouns, as "order-2" or "clear", name a style.
ICONS = terms(
    "cart basket heart like fav favorite favourite wishlist star stars rating rate bin edit pencil"
    " follow report ban"
)
STYLES = terms("margin padding border underline decoration outline shadow style hover animation")
METHOD_ATTRIBUTES = terms(
    "data-method data-turbo-method data-confirm data-turbo-confirm data-ajax-method data-post"
    " hx-post hx-put hx-patch hx-delete hx-confirm formmethod"
)
COMMAND_KEYS = terms("action act do op cmd command task mode func function method")
ADMINISTRATION = terms("admin admin.php administration administrator adm manage moderate")
VIEWING = terms(
    "view show display get list index download original originals orig full fullsize large zoom"
    " photo photos image images img picture pictures pic pics gallery galleries album albums media"
    " file files attachment attachments item items slides page data manifest showphoto showimage"
    " displayimage viewimage viewphoto getimage getfile thumbnails raw"
)
FORGERY_KEY = re.compile(
    r"[cx]srf|forgery|authenticity|wpnonce|sesskey|post_?key|form_?(?:hash|key|token)"
    r"|(?:security|request|verification)_?token",
    re.I,
)
TOKEN_KEY = re.compile(rf"{FORGERY_KEY.pattern}|token|nonce|hash|key$", re.I)
# What a generated value is the id of, or the place in a list that it marks.
IDENTIFIED = terms(
    "photo photos picture pictures pic pics image images img file files media asset attachment"
    " download original full view album albums gallery collection folder product version build"
)
ID_KEYS = terms("id uuid guid slug v ver")
PAGING = terms("page cursor after before next offset continuation marker since seed")
SESSION_KEY = re.compile(r"s|sid|\w*sess(?:ion)?_?(?:id)?", re.I)


@lru_cache(maxsize=8192)
def says(text: str) -> Says:
    """Return how plainly a label, a name or one part of a URL speaks of an action."""
    if _SYMBOLS.fullmatch(text) or DECLARING_NAME.fullmatch(text):
        return Says.COMMAND
    if not text.isascii() and _UNSPACED_VERBS.search(text):
        return Says.COMMAND if len(text) <= 6 else Says.IN_PASSING
    found = _words(text)
    others = [word for word in found if not _is_filler(word)]
    if not _VERBS.isdisjoint(found):
        return Says.COMMAND if all(map(_is_known, others)) else Says.IN_PASSING
    is_bare = not _NOUNS_TOO.isdisjoint(found[:1] + found[-1:]) and _NOUNS_TOO.issuperset(others)
    return Says.MAYBE if is_bare else Says.NOTHING


def says_sign_out(text: str) -> bool:
    """Return True if a label or a URL speaks of signing out."""
    return not _SIGNING_OUT.isdisjoint(_words(text)) or bool(_UNSPACED_SIGN_OUT.search(text))


def _words(text: str) -> list[str]:
    found: list[str] = []
    for written in _WORD.findall(_HASH.sub(" ", text[:300]).replace("İ", "I")):
        word = written.lower()
        joined = next((n for n in (2, 1) if _is_known("".join(found[-n:]) + word)), 0)
        if found and joined:
            found[-joined:] = ["".join(found[-joined:]) + word]
        elif not word.isdigit() or _YEAR.fullmatch(word):
            found += _parts(word)
    return found


def _is_known(word: str) -> bool:
    return word in _VERBS or word in _NOUNS_TOO


@lru_cache(maxsize=8192)
def _parts(word: str) -> list[str]:
    for at in range(3, min(len(word) - 2, 14)):
        first, second = word[:at], word[at:]
        if (first in _OBJECTS and _is_known(second)) or (second in _OBJECTS and _is_known(first)):
            return [first, second]
    return [word]


def _is_filler(word: str) -> bool:
    return len(word) < 4 or word in _OBJECTS or word.startswith(("origin", "foto"))
