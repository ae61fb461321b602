"""Commands for the user to copy, quoted for their shell."""

import os
import re
import shlex
import sys

_BARE_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+")


def command_line(*words: str | os.PathLike[str]) -> str:
    """The words as one line."""
    texts = [os.fspath(word) for word in words]
    return " ".join(map(_for_windows, texts)) if _is_windows_shell() else shlex.join(texts)


def _is_windows_shell() -> bool:
    # Git Bash and its like set MSYSTEM, and quote as any POSIX shell does.
    return sys.platform == "win32" and "MSYSTEM" not in os.environ


def _for_windows(word: str) -> str:
    """Double quotes suit both cmd and PowerShell, unless the word has a character that one of them expands."""
    if _BARE_ON_WINDOWS.fullmatch(word):
        return word
    if "PROMPT" not in os.environ and re.search('[$`"“”„]', word):  # Only cmd sets PROMPT.
        return "'" + re.sub("['‘’‚‛]", lambda quote: quote[0] * 2, word) + "'"
    word = re.sub(r'(\\*)("|$)', lambda found: found[1] * 2 + found[2] * 2, word)
    return '"' + (word.replace("%", '"^%"') if "PROMPT" in os.environ else word) + '"'
