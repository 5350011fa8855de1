fn main() {
    runtime::drive(
        120,
        &[
            |inputs| sorts::bubble_sort(&mut inputs.numbers()),
            |inputs| sorts::cocktail_sort(&mut inputs.numbers()),
            |inputs| sorts::comb_sort(&mut inputs.numbers()),
            |inputs| sorts::gnome_sort(&mut inputs.numbers()),
            |inputs| sorts::heap_sort(&mut inputs.numbers()),
            |inputs| sorts::insertion_sort(&mut inputs.numbers()),
            |inputs| sorts::merge_sort(&mut inputs.numbers()),
            |inputs| sorts::quick_sort(&mut inputs.numbers()),
            |inputs| _ = sorts::quick_sort::lomuto_partition(&mut inputs.numbers()),
            |inputs| sorts::selection_sort(&mut inputs.numbers()),
            |inputs| sorts::shell_sort(&mut inputs.numbers()),
        ],
    );
}
