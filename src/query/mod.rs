//! Datalog over the derived relations, compiled at run time to differential dataflow.
