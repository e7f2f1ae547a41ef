// bddsmith.hpp, and an adapter in C++.
#include <bddsmith.hpp>
#include <bddsmith/buddy.h>

#undef NDEBUG
#include <cassert>

template <class Action>
static bddsmith_status status_of(Action action) {
    try {
        action();
    } catch (const bddsmith::error &error) {
        assert(*error.what());
        return error.status();
    }
    return BDDSMITH_OK;
}

static void graphs() {
    bddsmith::graph adder = bddsmith::graph::read("10010110\n11101000\n", nullptr, "adder.truth", true).at(0);
    adder.set_names({"a", "", "carry in"});
    adder.set_root_names({"sum", "carry"});
    adder.set_ids({2, 0, 1});
    assert(adder.evaluate({1, 1, 0}) == 0 && adder.evaluate({1, 1, 0}, 1) == 1);
    assert(bddsmith::graph::join(adder.split()) == adder && adder.split().at(1).root_name(0) == "carry");

    assert(adder.rewired(1).parts().size == 10 && adder.rewired(1).root_name(0) == "sum");
    const bddsmith::context twins(bddsmith::options(0).like(adder));
    const bddsmith::graph twin = twins.sample_graph(10, 1), copy = twin;
    assert(copy.name(2) == "carry in" && copy.name(1).empty() && copy.parts().ids[0] == 2 && copy != adder);
    assert(twins.unrank_graph(10, twins.rank_graph(twin)) == bddsmith::graph::read(twin.write()).at(0));
    assert(status_of([&] { twins.sample(10, 1); }) == BDDSMITH_INVALID_ARGUMENT);

    const bddsmith::context adds(bddsmith::options(1).kind(BDDSMITH_ADD).terminals(3).roots(2));
    bddsmith::listing listing = adds.list(4);
    int listed = 0;
    while (std::optional<bddsmith::graph> add = listing.next_graph()) {
        add->set_values({-1, 0.5, 9});
        listed += add->evaluate({0}) == 0.5;
    }
    assert(listed == 4 && adds.count(4) == "12");
    assert(bddsmith::graph(bddsmith::diagram::read("8").at(0), {3, 0}).write("hex") == "8\n0\n");
}

int main() {
    graphs();
    const bddsmith::context context(bddsmith::options(4).kind(BDDSMITH_BCDD).threads(2));
    assert(context.sizes().second == 9 && context.count(4) == "392");
    auto chained = bddsmith::options(4).kind(BDDSMITH_BCDD), narrow = chained;
    narrow.max_width(1);
    assert(bddsmith::context(chained).count(4) == "392" && bddsmith::context(narrow).sizes().second == 5);
    narrow = chained;
    assert(bddsmith::context(narrow).unrank(9, "0") == context.unrank(9, "0"));
    std::size_t rank = 0;
    for (const bddsmith::diagram &diagram : context.list(4)) {
        assert(context.rank(diagram) == std::to_string(rank) && context.unrank(4, std::to_string(rank)) == diagram);
        rank++;
    }
    assert(rank == 392);
    bddsmith::listing last_two = context.list(4, "390");
    assert(std::vector<bddsmith::diagram>(last_two.begin(), last_two.end()).size() == 2);

    assert(status_of([&] { context.unrank(4, "392"); }) == BDDSMITH_RANK_TOO_LARGE);
    assert(status_of([&] { context.unrank(SIZE_MAX, "0"); }) == BDDSMITH_EMPTY_CLASS);
    assert(status_of([&] { bddsmith::context(bddsmith::options(2).profile({2, 1})); }) == BDDSMITH_EMPTY_CLASS);

    const bddsmith::diagram conjunction = bddsmith::diagram::read("8").at(0);
    assert(conjunction.evaluate({true, true}) && !conjunction.convert(BDDSMITH_ZDD).evaluate({false, true}));
    const std::vector<bool> rows = {false, false, false, true};
    assert(conjunction.truth_table() == rows && bddsmith::diagram::from_truth_table(2, rows) == conjunction);
    const std::map<std::size_t, std::string> counts = {{2, "2"}, {3, "4"}, {4, "8"}, {5, "2"}};
    assert(bddsmith::context(2).counts() == counts && bddsmith::context(2).counts(5, 9).size() == 1);
    bddsmith::graph doubled = bddsmith::graph(conjunction).convert(BDDSMITH_ADD);
    const bddsmith::graph plain = doubled;
    doubled.set_values({0, 2});
    assert(doubled != plain && doubled == bddsmith::graph(doubled));
    const bddsmith::diagram large = bddsmith::context(12).samples(0, SIZE_MAX, false, 1, 0, 1).at(0);
    assert(large.write().size() > 4096 && bddsmith::diagram::read(large.write("libbdd")).at(0) == large);

    const bddsmith::context once(bddsmith::options(3).functions(BDDSMITH_FUNCTIONS_READ_ONCE));
    bddsmith::listing widest = once.list(6);
    assert(once.count(6) == "16" && std::vector<bddsmith::diagram>(widest.begin(), widest.end()).back() == once.unrank(6, "15"));
    assert(once.sample(6, 1).nodes.size() == 6);

    const auto is_large = [](const bddsmith::diagram &seen) { return seen.nodes.size() >= 5; };
    assert(context.shrink(context.sample(9, 1), is_large).nodes.size() == 5);
    const auto refuses = [&](const bddsmith::diagram &seen) { return is_large(seen) || context.unrank(4, "392") == seen; };
    assert(status_of([&] { context.shrink(context.sample(9, 1), refuses); }) == BDDSMITH_RANK_TOO_LARGE);

    bdd_init(1000, 100);
    const bddsmith::diagram sample = context.sample(7, 1);
    const bddsmith_diagram view = sample.view();
    BDD function = 0;
    bddsmith_diagrams *back = nullptr;
    bddsmith::check(bddsmith_to_buddy(&view, &function));
    bddsmith::check(bddsmith_from_buddy(function, 4, BDDSMITH_BCDD, &back));
    assert(bddsmith::diagram::take(back).at(0) == sample && sample != context.sample(7, 1, 1));
    bdd_done();
}
