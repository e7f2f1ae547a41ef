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

int main() {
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
    const bddsmith::diagram large = bddsmith::context(12).samples(0, SIZE_MAX, false, 1, 0, 1).at(0);
    assert(large.write().size() > 4096 && bddsmith::diagram::read(large.write("libbdd")).at(0) == large);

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
