// Uses the C++ items that release 1.2.0 added.
#undef NDEBUG
#include <bddsmith.hpp>
#include <cassert>

int main() {
    const auto options = bddsmith::options(3).method(BDDSMITH_METHOD_GUIDED).max_proposals(50);
    assert(options.get() != nullptr);
    const bddsmith::context context(options);
    assert(context.counts().size() == 6 && context.counts(4, 4).at(4) == "24");

    const std::vector<bool> rows{false, false, false, true};
    const auto both = bddsmith::diagram::from_truth_table(2, rows, BDDSMITH_BCDD);
    assert(both.nodes.size() == 3 && both.truth_table() == rows);
}
