"""Reads the value of a KEY=VALUE argument with Hydra's parser, and keeps how it was spelt."""

from typing import Any

from antlr4 import CommonTokenStream, InputStream
from hydra.core.override_parser.overrides_visitor import HydraErrorListener, HydraOverrideVisitor
from hydra.core.override_parser.types import QuotedString
from hydra.errors import HydraException
from hydra.grammar.gen.OverrideLexer import OverrideLexer
from hydra.grammar.gen.OverrideParser import OverrideParser

from problems.errors import InputError
from runner.config.spelling import word
from runner.config.sweeps import FUNCTIONS, choice, single


def read_value(key: str, written: str) -> Any:
    """A value, a `Choice` or an `Interval`. Raises `HydraException` if it is not in the grammar."""
    # The key stays out of the grammar, which would refuse some instance names.
    lexer = OverrideLexer(InputStream(f"key={written}"))
    parser = OverrideParser(CommonTokenStream(lexer))
    for reader in (lexer, parser):
        reader.removeErrorListeners()
        reader.addErrorListener(HydraErrorListener())
    try:
        return _Reader().visit(parser.override()).value()
    except (ValueError, HydraException) as error:
        # Hydra wraps what a function raises.
        if isinstance(cause := error.__cause__ or error, ValueError):
            raise InputError(f"{key}={written}: {cause}.") from error
        raise


class _Reader(HydraOverrideVisitor):
    def __init__(self) -> None:
        self.functions: Any = self

    def eval(self, call: Any) -> Any:
        if call.name not in FUNCTIONS:
            raise ValueError(
                f"the functions are {', '.join(FUNCTIONS)}. Text with brackets needs inner quotes, "
                """as in 'KEY="a(b)"'"""
            )
        # Hydra has these names for what a function works on.
        last = [call.kwargs.pop(name) for name in ("value", "list", "sweep") if name in call.kwargs]
        try:
            return FUNCTIONS[call.name](*call.args, *last, **call.kwargs)
        except (TypeError, OverflowError) as error:
            raise ValueError(f"{call.name} cannot take these arguments") from error

    def _createPrimitive(self, ctx: Any) -> Any:
        value = super()._createPrimitive(ctx)
        return value.text if isinstance(value, QuotedString) else word(ctx.getText().strip(), value)

    def visitSimpleChoiceSweep(self, ctx: Any) -> Any:
        return choice(*super().visitSimpleChoiceSweep(ctx).list)

    def visitListContainer(self, ctx: Any) -> Any:
        return list(map(single, super().visitListContainer(ctx)))

    def visitDictContainer(self, ctx: Any) -> Any:
        return {key: single(item) for key, item in super().visitDictContainer(ctx).items()}
