// Generators for RapidCheck. Each draws a size evenly and then a uniform diagram, and shrinks within the sizes and the
// class. A diagram that fails is printed as C++, to be pasted into a test.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef BDDSMITH_RAPIDCHECK_HPP
#define BDDSMITH_RAPIDCHECK_HPP

#include <ostream>

#include <rapidcheck.h>

#include <bddsmith.hpp>

namespace bddsmith {

/// RapidCheck finds these two by their name.
inline void showValue(const diagram &value, std::ostream &out) {
    static const char *const kinds[] = {"BDD", "BCDD", "ZDD", "QDD", "ADD"};
    const auto edge = [](std::uint32_t number) {
        return std::to_string(number & ~BDDSMITH_NEGATED) + (number & BDDSMITH_NEGATED ? " | BDDSMITH_NEGATED" : "");
    };
    out << "bddsmith::diagram{BDDSMITH_" << kinds[value.kind % 5] << ", " << std::to_string(value.vars) << ", {";
    for (const node &each : value.nodes) {
        out << (&each == value.nodes.data() ? "{" : ", {") << std::to_string(each.var) << ", " << edge(each.low) << ", "
            << edge(each.high) << "}";
    }
    out << "}, " << edge(value.root) << "}";
}

inline void showValue(const graph &value, std::ostream &out) {
    std::string json = value.write("json"), mark;
    json.pop_back();
    // A name may hold what would end the literal.
    while (json.find(")" + mark + "\"") != std::string::npos) mark += "_";
    out << "bddsmith::graph::read(R\"" << mark << "(" << json << ")" << mark << "\")[0]";
}

namespace detail {

/// The graphs that are a little simpler than one, as RapidCheck wants a sequence.
struct simpler_graphs {
    context source;
    std::shared_ptr<const graph> from;
    std::size_t least, position;

    rc::Maybe<graph> operator()() {
        while (from->parts().size > least) {
            bddsmith_graph *handed = nullptr;
            const bddsmith_status status = bddsmith_graph_next_simpler(source.get(), from->get(), &position, &handed);
            if (status == BDDSMITH_END) break;
            check(status);
            graph found(handed);
            if (found.parts().size >= least) return found;
        }
        return rc::Nothing;
    }
};

}  // namespace detail

namespace gen {

/// For any class. The generator shares the context's tables, and may outlive it.
inline rc::Gen<graph> graphs(const context &source, std::size_t least, std::size_t greatest) {
    // This builds the tables, or refuses the sizes, before the first test.
    check(bddsmith_graph_sample(source.get(), least, greatest, true, 0, 0, 0, nullptr));
    return [source, least, greatest](const rc::Random &random, int) {
        const std::uint64_t seed = rc::Random(random).next();
        return rc::shrinkable::shrinkRecur(
            graph::made_by(bddsmith_graph_sample, source.get(), least, greatest, true, seed, 0, 1),
            [source, least](const graph &from) {
                return rc::Seq<graph>(detail::simpler_graphs{source, std::make_shared<graph>(from), least, 0});
            });
    };
}

/// For a class of one Boolean function.
inline rc::Gen<diagram> diagrams(const context &source, std::size_t least, std::size_t greatest) {
    source.samples(least, greatest, true, 0, 0, 0);
    return rc::gen::map(graphs(source, least, greatest), [](const graph &drawn) { return drawn.array(); });
}

}  // namespace gen

}  // namespace bddsmith

#endif
