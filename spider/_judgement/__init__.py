"""From the facts of a page to its `Reading`. Every signal, weight and word list is here."""
