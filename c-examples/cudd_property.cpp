// A property test of CUDD with RapidCheck. Cudd_zddIsop gives a cover of cubes for a function between two bounds.
#include <bddsmith/cudd.h>
#include <bddsmith/rapidcheck.hpp>

constexpr unsigned VARS = 8;

static DdNode *load(DdManager *manager, const bddsmith::diagram &diagram) {
    const bddsmith_diagram view = diagram.view();
    DdNode *function = nullptr;
    bddsmith::check(bddsmith_to_cudd(manager, &view, &function));
    return function;
}

static DdNode *kept(DdNode *function) { return Cudd_Ref(function), function; }

static void the_cover_lies_between_its_bounds(const bddsmith::diagram &f, const bddsmith::diagram &g) {
    const std::unique_ptr<DdManager, void (*)(DdManager *)> owner(Cudd_Init(VARS, 0, CUDD_UNIQUE_SLOTS, 1024, 0), Cudd_Quit);
    DdManager *manager = owner.get();
    // The cover has a variable for each literal.
    Cudd_zddVarsFromBddVars(manager, 2);
    DdNode *lower = load(manager, f), *upper = kept(Cudd_bddOr(manager, lower, load(manager, g))), *cover = nullptr;
    DdNode *found = kept(Cudd_zddIsop(manager, lower, upper, &cover));
    kept(cover);
    RC_ASSERT(Cudd_bddLeq(manager, lower, found) && Cudd_bddLeq(manager, found, upper));
    const bool is_its_cover = Cudd_MakeBddFromZddCover(manager, cover) == found;
    RC_ASSERT(is_its_cover);
}

int main() {
    const bddsmith::context context(bddsmith::options(VARS).kind(BDDSMITH_BCDD));
    const rc::Gen<bddsmith::diagram> diagrams = bddsmith::gen::diagrams(context, 1, 60);
    return !rc::check("an irredundant cover lies between its bounds", [&] {
        const bddsmith::diagram f = *diagrams, g = *diagrams;
        the_cover_lies_between_its_bounds(f, g);
    });
}
