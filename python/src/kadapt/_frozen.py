"""Finds where Pyomo has put an uncertain parameter's present value in the parameter's place.

Such a model looks like any other, so this goes by the traces that are left: a transformation's
blocks, the rows that it switched off, and the rule from which a component was built. A trace that
shows the value in use is refused. One that could also be the user's own doing gets a warning.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from types import CodeType
from typing import Any

from pyomo.core import (
    Constraint,
    ConstraintList,
    LogicalConstraint,
    Objective,
    Param,
    RangeSet,
    Var,
    value,
)
from pyomo.gdp import Disjunct
from pyomo.gdp.plugins.bigm import BigM_Transformation

from ._disjunctions import BLOCKS, HULL
from ._errors import InputError, quoted, warn
from ._program import Given, Program
from ._rows import content_of, form_of, forms_of, leaves, slack_within_bounds

BIG_M = "_pyomo_gdp_bigm_reformulation"
PRODUCTS = "_pyomo_gdp_binary_multiplication_reformulation"
REWRITERS = (
    "_pyomo_gdp_",
    "_pyomo_contrib_",
    "_logical_to_disjunctive",
    "logic_to_linear",
)
"""How the blocks of transformations begin, which copy rows and switch the originals off."""

UNTRANSFORMED = "Pass the model as it was before any transformation."


def require_none(model: Any, parameters: list[Any], program: Program, given: Given) -> None:
    traces = _Traces(model, parameters, program, given)
    traces.in_disjuncts()
    traces.in_inactive_rows()
    traces.in_rules()
    traces.in_ranges()
    traces.in_absence()


def _refusal(parameter: Any, place: str, remedy: str) -> InputError:
    return InputError(
        f"the uncertain '{parameter.name}' has been replaced by its present value in {place},"
        f" so it would count as certain there. {remedy}"
    )


class _Traces:
    def __init__(self, model: Any, parameters: list[Any], program: Program, given: Given) -> None:
        self.model, self.parameters, self.program, self.given = model, parameters, program, given
        self.ids = {id(parameter) for parameter in parameters}
        self.names = {parameter.parent_component().local_name for parameter in parameters}
        self.blocks = list(model.block_data_objects(active=True, descend_into=BLOCKS))

    def held(self, thing: Any) -> list[Any]:
        return [leaf for leaf in leaves(thing) if id(leaf) in self.ids]

    def in_bounds(self, thing: Any) -> list[Any]:
        """The parameters that bound the variables of an expression."""
        return self.held([content_of(leaf) for leaf in leaves(thing) if leaf.ctype is Var])

    def components(self, *kinds: Any) -> Iterator[Any]:
        for block in self.blocks:
            yield from block.component_objects(kinds, descend_into=False)

    def shows(self, numbers: Iterable[Any]) -> bool:
        """Whether the model holds all these numbers. Any model holds 0 and 1."""
        sizes = [abs(n) for n in numbers if isinstance(n, int | float) and abs(n) not in (0, 1)]
        return bool(sizes) and self.program.magnitudes().issuperset(sizes)

    @cached_property
    def used(self) -> set[int]:
        active = self.components(Constraint, Objective, Var)
        members = [m for each in active for m in each.values() if getattr(m, "active", True)]
        return {id(leaf) for member in members for leaf in leaves(content_of(member))}

    def in_disjuncts(self) -> None:
        for disjunct in self.model.component_data_objects(Disjunct, descend_into=BLOCKS):
            if (block := disjunct.transformation_block) is None:
                continue
            kind = block.parent_block().local_name
            is_nested = any(parent.ctype is Disjunct for parent in _parents(disjunct))
            for row in disjunct.component_data_objects((Constraint, LogicalConstraint)):
                for parameter in self._lost(row, "" if is_nested else kind):
                    raise _refusal(
                        parameter,
                        f"the rows that a transformation made of the disjunction's '{row.name}'",
                        f"{UNTRANSFORMED} kadapt takes a Disjunction as it is.",
                    )

    def _lost(self, row: Any, kind: str) -> list[Any]:
        """gdp.bigm and gdp.hull evaluate a row's body and its variables' bounds, not its ends."""
        content = content_of(row)
        if kind.startswith(PRODUCTS):
            return []
        if row.ctype is not Constraint or not kind.startswith((BIG_M, HULL)):
            return self.held(content) + self.in_bounds(content)
        lower, body, upper = content
        lost = self.held(body) + self.in_bounds(body)
        if kind.startswith(HULL):
            return lost + [p for v in leaves(body) if v.ctype is Var for p in self._erased(v)]
        if not lost:
            return []
        try:
            sources = BigM_Transformation().get_M_value_src(row)
        except KeyError:  # The row was not active, and so was not transformed.
            return []
        ends = zip((lower, upper), sources, strict=True)
        if all(end is None or source is not None for end, (_, source, _) in ends):
            return []  # The user gave M.
        return [parameter for parameter in lost if not self._keeps_bounds(parameter)]

    def _erased(self, variable: Any) -> list[Any]:
        """gdp.hull also turns the variable's own bounds into numbers. Only a rule still tells."""
        rule = _rule_of(variable.parent_component())
        declared = (None, None) if rule is None else rule(variable.parent_block(), variable.index())
        if held := self.held(declared):
            return held
        ends = zip(variable.bounds, declared, variable.domain.bounds(), strict=True)
        is_as_declared = all(end in (value(own, exception=False), wide) for end, own, wide in ends)
        if not is_as_declared and any(parameter.ctype is Param for parameter in self.parameters):
            raise InputError(
                f"gdp.hull has made numbers of the bounds of '{variable.name}', which may have held"
                f" an uncertain Param. {UNTRANSFORMED} kadapt takes a Disjunction as it is."
            )
        return []

    def _keeps_bounds(self, parameter: Any) -> bool:
        if parameter.ctype is not Var or parameter.fixed or self.given == "table":
            return False
        return bool(parameter.lb != parameter.ub)

    def in_inactive_rows(self) -> None:
        names = (block.local_name for block in self.blocks)
        rewriters = [
            n for n in names if n.startswith(REWRITERS) and not n.startswith((BIG_M, HULL))
        ]
        idle = []
        merged = getattr(self.model, "_var_aggregator_info", None)
        if merged is not None and len(merged.z):
            raise InputError(
                "contrib.aggregate_vars has merged variables at the parameters' present values,"
                f" and whatever their stages. {UNTRANSFORMED}"
            )
        for component in self.components(Constraint, LogicalConstraint):
            for row in component.values():
                if row.active:
                    continue
                content = content_of(row)
                if rewriters:
                    for parameter in self.held(content) + self.in_bounds(content):
                        place = f"what a transformation made of '{row.name}' ({rewriters[0]})"
                        raise _refusal(parameter, place, UNTRANSFORMED)
                elif row.ctype is Constraint and (held := self.held(content)):
                    slack = slack_within_bounds(row)
                    # Many a bound is zero of itself, and many a Param is zero for want of a value.
                    if slack == 0 and self._has_decision(content) and any(p.value for p in held):
                        place = f"a bound that was made of the inactive row '{row.name}'"
                        remedy = f"{UNTRANSFORMED} If the row is not wanted, delete it."
                        raise _refusal(held[0], place, remedy)
                    if slack is not None and slack >= 0:
                        idle.append(row.name)
        if idle:
            warn(
                f"the inactive {quoted(idle)} is left out, though it holds uncertain parameters."
                " Pyomo's preprocessing switches off such rows if their present values are"
                f" harmless. {UNTRANSFORMED} If a row is not wanted, delete it."
            )

    def _has_decision(self, content: Any) -> bool:
        return any(leaf.ctype is Var and id(leaf) not in self.ids for leaf in leaves(content))

    def in_rules(self) -> None:
        for component in self.components(Constraint, Objective, Var, Param):
            if type(component).__module__ == "pyomo.repn.beta.matrix":
                for parameter in self.parameters:
                    if parameter.ctype is Param:
                        place = f"the MatrixConstraint '{component.name}' that Pyomo compiled"
                        raise _refusal(parameter, place, UNTRANSFORMED)
            elif component.ctype is Param:
                self._in_param(component)
            elif not isinstance(component, ConstraintList):
                self._in_rule(component)
        is_scaled = hasattr(self.model.model(), "component_scaling_factor_map")
        if is_scaled and any(parameter.ctype is Param for parameter in self.parameters):
            warn(
                "core.scale_model puts the present values of Params into the bounds of variables."
                f" {UNTRANSFORMED} kadapt scales a model by itself."
            )

    def _declared(self, component: Any, members: list[Any]) -> Iterator[tuple[Any, Any]]:
        """What the rule gives for each member. A function runs only if it names a parameter."""
        rule = _rule_of(component)
        words = _words_of(rule)
        if rule is None or (words is not None and not words & self.names):
            return
        for member in members:
            try:
                yield member, rule(component.parent_block(), member.index())
            except Exception:  # It has no entry here, or what it needs is gone: that is no trace.
                continue

    def _in_rule(self, component: Any) -> None:
        rule = _rule_of(component)
        if rule is None:
            return
        members = [member for member in component.values() if getattr(member, "active", True)]
        words = _words_of(rule)
        if words is not None:
            missing = self.names & words
            for member in members:
                if not missing:
                    return
                missing -= {p.parent_component().local_name for p in self.held(content_of(member))}
            if not missing:
                return
        for member, declared in self._declared(component, members):
            present = {id(parameter) for parameter in self.held(content_of(member))}
            for parameter in self.held(declared):
                if id(parameter) in present:
                    continue
                place = f"{'the bounds of ' * (member.ctype is Var)}'{member.name}'"
                if self._is_same(member, declared):
                    raise _refusal(parameter, place, UNTRANSFORMED)
                warn(f"the uncertain '{parameter.name}' was declared in {place}, but is gone")
                return
        if words is not None and words & {"value", "extract_values"}:
            warn(
                f"the rule of '{component.name}' seems to take the value of the uncertain"
                f" {quoted(sorted(missing))}, which then counts as certain there"
            )

    def _is_same(self, member: Any, declared: Any) -> bool:
        """Whether the member says what was declared, at the parameters' present values."""
        if member.ctype is Var:
            scale = getattr(self.model.model(), "component_scaling_factor_map", {}).get(member, 1)
            ends = [scale * value(end) for end in declared if self.held(end)]
            return any(end in member.bounds for end in ends)
        if member.ctype is Objective:
            return form_of(member.expr) == form_of(declared)
        original = Constraint(expr=declared)
        original.construct()
        now = forms_of(member)
        return any(form in now for form in forms_of(original))

    def _in_param(self, component: Any) -> None:
        """A Param that is computed from an uncertain one holds a number from then on."""
        remedy = "Make it an Expression or, if the present value is meant, build it with value()."
        entries = [_Entry(index, each) for index, each in component.sparse_items()]
        entries = [entry for entry in entries if id(entry.member) not in self.ids]
        found = list(self._declared(component, entries))
        if component.mutable:
            found += [(entry, (entry.member._value, component.default())) for entry in entries]
        found = [(entry, held) for entry, declared in found if (held := self.held(declared))]
        if component.mutable:
            found = [(entry, held) for entry, held in found if id(entry.member) in self.used]
        for _, held in found:
            if component.mutable or self.shows(value(entry.member) for entry, _ in found):
                raise _refusal(held[0], f"the Param '{component.name}'", remedy)
            warn(
                f"the Param '{component.name}' holds the present value of the uncertain"
                f" '{held[0].name}', and counts as certain. {remedy}"
            )
            return

    def in_ranges(self) -> None:
        variables = (v for component in self.components(Var) for v in component.values())
        domains = {id(v.domain): (v.domain, f"the domain of '{v.name}'") for v in variables}
        sets = [(each, f"the RangeSet '{each.name}'") for each in self.components(RangeSet)]
        for each, place in [*sets, *domains.values()]:
            for parameter in self.held(getattr(each, "_init_data", None)):
                raise _refusal(parameter, place, "Use it in a row or in bounds=(...) instead.")

    def in_absence(self) -> None:
        """A whole Param that occurs nowhere, though its values do, was passed through value()."""
        occurring = self.program.occurring()
        groups: dict[str, list[Any]] = {}
        for parameter in self.parameters:
            groups.setdefault(parameter.parent_component().name, []).append(parameter)
        for group in groups.values():
            if not occurring or any(parameter.name in occurring for parameter in group):
                continue
            if self.shows(value(parameter, exception=False) for parameter in group):
                remedy = "Build the rows from the parameter itself, or leave it out of uncertain."
                raise _refusal(group[0], "the whole model, it seems", remedy)


class _Entry:
    """One index of a Param. An immutable Param has a bare number there."""

    def __init__(self, index: Any, member: Any) -> None:
        self._index, self.member = index, member

    def index(self) -> Any:
        return self._index


def _parents(component: Any) -> Iterator[Any]:
    while (component := component.parent_block()) is not None:
        yield component


def _rule_of(component: Any) -> Any:
    """Pyomo keeps rules under private names. If those change, there is one trace fewer."""
    if component.ctype is Var:
        return getattr(getattr(component, "_rule_bounds", None), "_initializer", None)
    return getattr(component, "_rule", None)


def _words_of(rule: Any) -> set[str] | None:
    """The names in a rule's source, or None if the rule is data and not a function."""
    if not hasattr(rule, "_fcn"):
        return None
    words: set[str] = set()
    codes = [getattr(rule._fcn, "__code__", None)]
    for code in codes:
        if isinstance(code, CodeType):
            words.update(code.co_names, code.co_freevars)
            codes += code.co_consts
    return words
