use algorithmica::search::binary;
use algorithmica::sort::{bubble, heap_sort, insertion, is_sorted, merge_sort, quick_sort, selection};
use algorithmica::subset::find_all_subset;

fn main() {
    runtime::drive(
        60,
        &[
            |inputs| bubble::sort(&mut inputs.numbers()),
            |inputs| bubble::sort_by(&mut inputs.numbers(), |left, right| right.cmp(left)),
            |inputs| heap_sort::sort(&mut inputs.numbers()),
            |inputs| heap_sort::sort_by(&mut inputs.numbers(), |_, _| true),
            |inputs| heap_sort::swim(&mut inputs.numbers(), inputs.below(60)),
            |inputs| {
                let mut numbers = inputs.numbers();
                let end = inputs.below(numbers.len());
                heap_sort::sink(&mut numbers, inputs.below(3), end, &|_, _| true);
            },
            |inputs| insertion::sort(&mut inputs.numbers()),
            |inputs| insertion::sort_by(&mut inputs.numbers(), |left, right| right.cmp(left)),
            |inputs| merge_sort::sort(&mut inputs.numbers()),
            |inputs| quick_sort::sort(&mut inputs.numbers()),
            |inputs| selection::sort(&mut inputs.numbers()),
            |inputs| selection::sort_by(&mut inputs.numbers(), |left, right| right.cmp(left)),
            |inputs| _ = is_sorted::is_sorted(&inputs.numbers()),
            |inputs| _ = is_sorted::is_sorted_desc(&inputs.numbers()),
            |inputs| _ = is_sorted::is_sorted_by(&inputs.numbers(), |_, _| true),
            |inputs| _ = algorithmica::graph::Graph::new(inputs.numbers().len()),
            |inputs| _ = binary::search(&inputs.numbers(), &inputs.below(70)),
            |inputs| _ = binary::search_rotated(&inputs.numbers(), &inputs.below(70)),
            |inputs| _ = find_all_subset(&Vec::from_iter(inputs.numbers().into_iter().take(9))),
        ],
    );
}
