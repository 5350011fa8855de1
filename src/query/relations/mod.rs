//! The relations that a project supplies to queries: each one's name, columns, meaning and rows.

mod functions;
mod operator;
mod types;

pub use self::functions::Subject;
use super::answers::Cell;
use super::check::Schema;
use super::syntax::tree::Type;
use crate::engine::workspace::Workspace;

/// Takes rows. A row may be given more than once.
type Sink<'a> = &'a mut dyn FnMut(&[Cell]);

pub enum Source {
    /// Flattened anew only for the functions that a revision touches.
    Function(fn(&Subject, Sink)),
    /// Small, and flattened whole at each revision.
    Project(fn(&Workspace, Sink)),
}

pub struct Relation {
    /// The name and the columns. A column that holds numbers ends in `#`.
    heading: &'static str,
    pub meaning: &'static str,
    pub source: Source,
    pub needs_bounds: bool,
}

/// Gives a sink one row of texts and numbers.
macro_rules! row {
    ($sink:expr, $($value:expr),+) => {{
        use crate::query::relations::AsCell;
        $sink(&[$($value.as_cell()),+])
    }};
}
use row;

macro_rules! relations {
    ($($heading:literal $scope:ident($rows:expr) $needs_bounds:literal $meaning:literal;)*) => {
        pub const RELATIONS: &[Relation] = &[$(
            Relation { heading: $heading, meaning: $meaning, source: Source::$scope($rows), needs_bounds: $needs_bounds }
        ),*];
    };
}

relations! {
    "function(Name)" Function(functions::function) false
        "Each `def`.";
    "display_name(Function, Text)" Function(functions::display_name) false
        "How its source spells its name.";
    "position(Function, File, Line#, Column#)" Function(functions::position) false
        "Where a function's name stands.";
    "parameter(Function, Index#, Name, Type)" Function(functions::parameter) false
        "A function's parameters, counted from 1.";
    "returns(Function, Type)" Function(functions::returns) false
        "The type of a function's result.";
    "calls(Caller, Callee)" Function(functions::calls) false
        "One function calls another, or itself.";
    "call_site(Caller, Callee, Line#, Column#)" Function(functions::call_site) false
        "Each call, by its place in the caller's file.";
    "library_call(Function, Callee, Line#, Column#)" Function(functions::library_call) false
        "In Rust, each call of the standard library or of a crate that is not listed.";
    "constructs(Function, Constructor, Line#, Column#)" Function(functions::constructs) false
        "Each construction.";
    "matches(Function, Constructor, Line#, Column#)" Function(functions::matches) false
        "Each arm of a `match`. The constructor of a last arm may be `_`.";

    "type(Name)" Project(types::declared_type) false
        "Each declared type.";
    "constructor(Name, Type)" Project(types::constructor) false
        "Each constructor, with the type that it builds.";
    "field(Constructor, Index#, Type)" Project(types::field) false
        "A constructor's fields, counted from 1. Relations over sizes call them x1, x2 and so on.";
    "metric(Type, Name, Origin)" Project(types::metric) false
        "The sizes of a type: `declared`, `builtin`, `inferred` or `tag`.";
    "constructor_relation(Constructor, Metric, Size)" Project(types::constructor_relation) false
        "A size of a constructed value, from the sizes of its fields.";
    "deconstructor_relation(Constructor, Condition)" Project(types::deconstructor_relation) false
        "What a match on the constructor tells of the value x and its fields, a conjunct a row.";
    "feasible(Type, Condition)" Project(types::feasible) false
        "What holds of the sizes of every value x of a type, a conjunct a row.";

    "procedure(Function, Procedure, Role, Line#)" Function(operator::procedure) false
        "The parts of a function in the operator: the `function` itself, each `loop` and each `join`.";
    "clause(Procedure, Clause#, Cost)" Function(operator::clause) false
        "Each path through a procedure, counted from 1, with its cost over sizes and the costs of its calls.";
    "guard(Procedure, Clause#, Kind, Condition)" Function(operator::guard) false
        "What holds on a path, a conjunct a row: from the `source`, a `shape`, `feasible` sizes or `parity`.";
    "clause_call(Procedure, Clause#, Index#, Callee, Arguments)" Function(operator::clause_call) false
        "The calls on a path, counted from 1, with the sizes of their arguments.";
    "clause_result(Procedure, Clause#, Measure, Size)" Function(operator::clause_result) false
        "The sizes that a path gives back.";
    "recurrence(Function, Procedure, Measure, Side, Equation)" Function(operator::recurrence) false
        "The recurrence equations of `emit --to recurrences`: the `lower` and `upper` bound functions, and the `guard`.";

    "recursive_group(Function, Group)" Function(functions::recursive_group) true
        "Functions that are solved together, as they call each other. A group has the name of its first member.";
    "bound(Function, Upper, Class)" Function(functions::bound) true
        "The upper bound on cost, and its class, such as `O(n log n)`.";
    "growth(Function, Growth)" Function(functions::growth) true
        "How the upper bound grows in the function's own sizes, such as `O(len(a) * len(b))`.";
    "because(Function, Index#, File, Line#, Text)" Function(functions::because) true
        "The loops and calls that make up the leading terms, outermost first. A public callee has rows of its own.";
    "costly_call(Caller, Callee)" Function(functions::costly_call) true
        "The callees among those.";
    "assumes(Function, Assumption)" Function(functions::assumes) true
        "What a function's bounds rest on beside the source and its `requires`.";
    "degree(Function, Degree#)" Function(functions::degree) true
        "The degree of an upper bound that is at most polynomial. A logarithm rounds it up, so `O(n log n)` has 2.";
    "no_bound(Function, Reason)" Function(functions::no_bound) true
        "Why a function has no upper bound on cost.";
    "conditional_bound(Function, Condition, Upper, Class)" Function(functions::conditional_bound) true
        "An upper bound on cost that holds where the inputs meet a condition.";
    "lower_bound(Function, Lower)" Function(functions::lower_bound) true
        "The lower bound on the cost of the runs that return.";
    "result_bound(Function, Measure, Side, Bound)" Function(functions::result_bound) true
        "A `lower` or `upper` bound on a size of the result.";
    "ends(Function)" Function(functions::ends) true
        "Every run is proved to end.";
    "claim(Function, Text, Verdict, Line#)" Function(functions::claim) true
        "Each `ensures`, and each call that must meet a `requires`: `proved`, `refuted` or `unknown`.";
    "counterexample(Function, Text, Call)" Function(functions::counterexample) true
        "A call that refutes a claim.";
    "diagnostic(File, Line#, Column#, Severity, Code, Message)" Project(diagnostic) true
        "Each `error` and `warning`.";
}

impl Relation {
    pub fn schema(&self) -> Schema {
        let mut words = self.heading.split(['(', ',', ' ', ')']).filter(|word| !word.is_empty());
        let column =
            |word: &'static str| word.strip_suffix('#').map_or((word, Type::Symbol), |name| (name, Type::Number));
        Schema { name: words.next().unwrap_or_default(), columns: words.map(column).collect() }
    }

    /// Such as `degree(Function: symbol, Degree: number)`, which is what follows `.decl`.
    pub fn signature(&self) -> String {
        let Schema { name, columns } = self.schema();
        let columns: Vec<String> = columns.iter().map(|(name, held)| format!("{name}: {}", held.name())).collect();
        format!("{name}({})", columns.join(", "))
    }
}

fn diagnostic(workspace: &Workspace, sink: Sink) {
    for found in workspace.diagnostics() {
        row!(sink, found.file, found.line, found.column, word(found.severity), found.code, found.message);
    }
}

/// The name of an enum's variant, in lower case.
fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

trait AsCell {
    fn as_cell(&self) -> Cell<'_>;
}

impl AsCell for usize {
    fn as_cell(&self) -> Cell<'_> {
        Cell::Number(*self as i64)
    }
}

impl AsCell for str {
    fn as_cell(&self) -> Cell<'_> {
        Cell::Symbol(self)
    }
}
