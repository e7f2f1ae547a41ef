// Uses the C++ items that release 1.1.0 added.
#undef NDEBUG
#include <bddsmith.hpp>
#include <cassert>

int main() {
    auto options = bddsmith::options(6).kind(BDDSMITH_ADD).terminals(3).roots(2).method(BDDSMITH_METHOD_AUTO);
    const bddsmith::context context(options);
    bddsmith::graph graph = context.sample_graph(20, 7);
    assert(context.unrank_graph(20, context.rank_graph(graph)) == graph);
    assert(context.list(20).next_graph() == context.unrank_graph(20, "0"));
    assert(context.log_count(20).second < 0.003);

    graph.set_names({"a", "b", "c", "d", "e", "f"});
    graph.set_root_names({"left", "right"});
    graph.set_ids({5, 4, 3, 2, 1, 0});
    graph.set_values({1, 2, 4});
    assert(graph.name(2) == "c" && graph.root_name(1) == "right" && graph.evaluate({0, 1, 0, 1, 0, 1}, 1) >= 1);
    assert(bddsmith::graph::read(graph.write("dddmp"), nullptr, nullptr, true).front() == graph);
    assert(bddsmith::graph::join(graph.split()) == graph);
    assert(graph.rewired(1).parts().size == 20);

    const bddsmith::context twins(bddsmith::options(6).like(graph).method(BDDSMITH_METHOD_MCMC).sweeps(50));
    assert(twins.sample_graph(20, 1).name(0) == "a");
    const bddsmith::graph plain(bddsmith::context(bddsmith::options(4)).sample(8, 1));
    assert(plain.convert(BDDSMITH_ZDD) != plain);
}
