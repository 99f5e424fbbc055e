from systemserver.checker.rule import Rule

RULES: tuple[type[Rule], ...] = ()
