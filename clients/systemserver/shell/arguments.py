"""Reading a command's words from left to right, as Android's `ShellCommand` does."""

from collections.abc import Collection, Iterator, Sequence

from systemserver_binder.errors import IllegalArgumentError


class Arguments:
    def __init__(self, words: Sequence[str]) -> None:
        self._words = words
        self._position = 0
        # The "value" of "-xvalue", until it is read.
        self._attached: str | None = None

    def options(self) -> Iterator[str]:
        """Ends at the first plain word or `--`. Read an option's value with `required`."""
        while True:
            if self._attached is not None:
                raise IllegalArgumentError(f'No argument expected after "{self._previous}"')
            if self._is_exhausted or not self._words[self._position].startswith("-"):
                return
            word = self.required()
            if word == "--":
                return
            if not word.startswith("--") and len(word) > 2:
                word, self._attached = word[:2], word[2:]
            yield word

    def known_options(
        self, *, switches: Collection[str] = (), valued: Collection[str] = ()
    ) -> dict[str, str]:
        """Reads all the options, and refuses any other. A switch has an empty value."""
        found = {}
        for option in self.options():
            if option not in switches and option not in valued:
                raise IllegalArgumentError(f"Unknown option: {option}")
            found[option] = self.required() if option in valued else ""
        return found

    def optional(self) -> str | None:
        if self._attached is not None:
            value, self._attached = self._attached, None
            return value
        if self._is_exhausted:
            return None
        self._position += 1
        return self._previous

    def required(self) -> str:
        word = self.optional()
        if word is None:
            raise IllegalArgumentError(f'Argument expected after "{self._previous}"')
        return word

    def rest(self) -> list[str]:
        words = []
        while (word := self.optional()) is not None:
            words.append(word)
        return words

    @property
    def _is_exhausted(self) -> bool:
        return self._position == len(self._words)

    @property
    def _previous(self) -> str:
        return self._words[self._position - 1]
