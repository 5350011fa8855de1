//! The kinds that are `Copy`.

use super::Kind;

pub const INT: Kind = Kind {
    name: "int",
    ty: "usize",
    fields: &[],
    values: &["#number", "0"],
    changes: &[
        "$INT += 1;",
        "$INT += #number;",
        "$INT = #number;",
        "$INT -= 1;",
        "$INT *= 2;",
        "$INT /= 2;",
        "$INT = $INT.saturating_sub(#number);",
        "$INT = $INT.max(#number);",
        "($INT, $INT2) = ($INT2, $INT + 1);",
        "next_id(&mut $INT);",
        "tick(#number);",
        "halve(#number);",
    ],
    observations: &["for _ in 0..$it { tick(1); }", "tick($it);"],
};

pub const BYTE: Kind = Kind {
    name: "byte",
    ty: "u8",
    fields: &[],
    values: &["#number as u8", "255"],
    changes: &[
        "$BYTE = $BYTE.wrapping_add(#number as u8);",
        "$BYTE = $BYTE.wrapping_sub(3);",
        "$BYTE = $BYTE.wrapping_mul(3);",
        "$BYTE = $BYTE.wrapping_neg();",
        "$BYTE = $BYTE.saturating_add(100);",
        "$BYTE = $BYTE.overflowing_sub(1).0;",
        "$BYTE = $BYTE.rotate_right(1);",
        "$BYTE = (Wrapping($BYTE) - Wrapping(2)).0;",
        "$BYTE = ($BYTE as i8 >> 1) as u8;",
        "$BYTE <<= 1;",
        "$BYTE += 1;",
    ],
    observations: &[
        "for _ in 0..$it { tick(1); }",
        "for _ in $it..=200 { tick(1); }",
        "for _ in $it as i8..0 { tick(1); }",
    ],
};

pub const SIGNED: Kind = Kind {
    name: "signed",
    ty: "i16",
    fields: &[],
    values: &["#number as i16", "-(#number as i16)", "#number as i8 as i16"],
    changes: &[
        "$SIGNED -= #number as i16;",
        "$SIGNED = -$SIGNED;",
        "$SIGNED /= 2;",
        "$SIGNED /= -3;",
        "$SIGNED %= 4;",
        "$SIGNED >>= 1;",
        "$SIGNED &= -4;",
        "$SIGNED = !$SIGNED;",
        "$SIGNED *= $signed2;",
        "$SIGNED = $SIGNED.wrapping_add(2);",
        "$SIGNED = $SIGNED.wrapping_abs();",
        "$SIGNED = $SIGNED as i8 as i16;",
    ],
    observations: &["for _ in 0..$it { tick(1); }", "for _ in $it..3 { tick(1); }", "tick($it as u16 as usize);"],
};

pub const FLAG: Kind = Kind {
    name: "flag",
    ty: "bool",
    fields: &[],
    values: &["#condition", "false"],
    changes: &["$FLAG = !$FLAG;", "$FLAG |= #condition;", "if $FLAG { $FLAG = false; tick(#number); }"],
    observations: &["if $it { tick(9); }", "if !$it { tick(9); }"],
};

pub const MAYBE: Kind = Kind {
    name: "maybe",
    ty: "Option<usize>",
    fields: &[],
    values: &["Some(#number)", "None", "$LIST.pop()", "#iterator.next()"],
    changes: &[
        "$MAYBE = $MAYBE.map(|x| { tick(1); x + 2 });",
        "$MAYBE = $MAYBE.or(Some(#number));",
        "$MAYBE = $MAYBE.filter(|x| *x > 1).or_else(|| { tick(1); Some(7) });",
        "$MAYBE.replace(#number);",
        "$LIST.extend($MAYBE.take());",
        "if let Some(x) = &mut $MAYBE { *x += #number; }",
    ],
    observations: &["if let Some(x) = $it { tick(x); }", "tick($it.map_or(5, |x| x + 1));"],
};
