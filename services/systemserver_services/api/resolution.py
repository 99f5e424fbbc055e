"""The words of intent resolution."""

from enum import IntEnum, IntFlag


class ResolveRefusal(IntEnum):
    """The `code` of the `ServiceSpecificError`. The first two are Android's `START_` results."""

    CLASS_NOT_FOUND = -92
    INTENT_NOT_RESOLVED = -91
    # Android would show a chooser.
    AMBIGUOUS = -1


class CrossProfileFlag(IntFlag):
    # The intent's own profile gets no say.
    SKIP_CURRENT_PROFILE = 2
    # Crosses only if its own profile has nothing for it.
    ONLY_IF_NO_MATCH_FOUND = 4
    # Crosses even if it names a package.
    IS_PACKAGE_FOR_FILTER = 8
    # May go on by the target's filters.
    ALLOW_CHAINED_RESOLUTION = 16
