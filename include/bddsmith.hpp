// bddsmith for C++17: values, RAII and exceptions over the C interface, which bddsmith.h documents.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef BDDSMITH_HPP
#define BDDSMITH_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <iterator>
#include <locale>
#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <bddsmith.h>

namespace bddsmith {

using node = bddsmith_node;

class error : public std::runtime_error {
public:
    explicit error(bddsmith_status status) : std::runtime_error(bddsmith_last_error()), status_(status) {}
    bddsmith_status status() const noexcept { return status_; }

private:
    bddsmith_status status_;
};

/// Throws unless a C function, such as an adapter, succeeded.
inline void check(bddsmith_status status) {
    if (status != BDDSMITH_OK) throw error(status);
}

namespace detail {

template <class T>
using owned = std::unique_ptr<T, void (*)(T *)>;

template <class Function, class... Args>
std::string text(Function function, Args... args) {
    std::string buffer(4096, '\0');
    std::size_t needed = 0;
    bddsmith_status status = function(args..., buffer.data(), buffer.size(), &needed);
    if (status == BDDSMITH_BUFFER_TOO_SMALL) {
        buffer.resize(needed);
        status = function(args..., buffer.data(), buffer.size(), &needed);
    }
    check(status);
    buffer.resize(needed - 1);
    return buffer;
}

}  // namespace detail

/// A node array with its root. The library's are in canonical order, so equal functions compare equal.
struct diagram {
    bddsmith_kind kind = BDDSMITH_BDD;
    std::uint32_t vars = 0;
    std::vector<node> nodes;
    std::uint32_t root = 0;

    /// Copies and frees what a C function, such as an adapter, handed over.
    static std::vector<diagram> take(bddsmith_diagrams *handed) {
        detail::owned<bddsmith_diagrams> owner(handed, bddsmith_diagrams_free);
        std::vector<diagram> all;
        for (std::size_t i = 0; i < bddsmith_diagrams_count(handed); i++) {
            bddsmith_diagram found;
            check(bddsmith_diagrams_get(handed, i, &found));
            all.push_back({found.kind, found.vars, {found.nodes, found.nodes + found.size}, found.root});
        }
        return all;
    }

    /// The diagrams in the bytes of a file. Without a format, it is detected.
    static std::vector<diagram> read(std::string_view bytes, const char *format = nullptr) {
        bddsmith_diagrams *handed = nullptr;
        check(bddsmith_read(bytes.data(), bytes.size(), format, &handed));
        return take(handed);
    }

    /// Row `i` is `rows[i]`, and variable `j` is bit `j` of `i`.
    static diagram from_truth_table(std::uint32_t vars, const std::vector<bool> &rows, bddsmith_kind kind = BDDSMITH_BDD) {
        if (vars >= 32 || rows.size() != std::size_t{1} << vars)
            throw std::invalid_argument("a truth table of k variables has 2^k rows");
        std::vector<std::uint8_t> bytes((rows.size() + 7) / 8);
        for (std::size_t row = 0; row < rows.size(); row++) bytes[row / 8] |= static_cast<std::uint8_t>(rows[row] << row % 8);
        bddsmith_diagrams *handed = nullptr;
        check(bddsmith_compact(vars, bytes.data(), bytes.size(), kind, &handed));
        return std::move(take(handed).front());
    }

    /// The inverse of from_truth_table, for up to 28 variables.
    std::vector<bool> truth_table() const {
        const bddsmith_diagram self = view();
        std::vector<bool> rows(vars <= 28 ? std::size_t{1} << vars : 1);
        std::vector<std::uint8_t> bytes((rows.size() + 7) / 8);
        check(bddsmith_truth_table(&self, bytes.data(), bytes.size(), nullptr));
        for (std::size_t row = 0; row < rows.size(); row++) rows[row] = bytes[row / 8] >> row % 8 & 1;
        return rows;
    }

    std::size_t size() const noexcept { return nodes.size(); }

    /// For the C functions and the adapters. It lasts while the nodes do.
    bddsmith_diagram view() const noexcept { return {kind, vars, nodes.data(), nodes.size(), root}; }

    /// It checks the whole array each time, which graph::evaluate does not.
    bool evaluate(const std::vector<bool> &values) const {
        const bddsmith_diagram self = view();
        const std::vector<std::uint8_t> bytes(values.begin(), values.end());
        bool value = false;
        check(bddsmith_evaluate(&self, bytes.data(), bytes.size(), &value));
        return value;
    }

    diagram convert(bddsmith_kind target) const {
        const bddsmith_diagram self = view();
        bddsmith_diagrams *handed = nullptr;
        check(bddsmith_convert(&self, target, &handed));
        return std::move(take(handed).front());
    }

    std::string write(const char *format = "json") const {
        const bddsmith_diagram self = view();
        return detail::text(bddsmith_write, &self, format);
    }

    friend bool operator==(const diagram &a, const diagram &b) noexcept {
        auto same = [](node x, node y) { return x.var == y.var && x.low == y.low && x.high == y.high; };
        return a.kind == b.kind && a.vars == b.vars && a.root == b.root &&
               std::equal(a.nodes.begin(), a.nodes.end(), b.nodes.begin(), b.nodes.end(), same);
    }
    friend bool operator!=(const diagram &a, const diagram &b) noexcept { return !(a == b); }
};

/// A whole diagram, checked once: of any kind, with any number of roots, and with names. See bddsmith_graph.
class graph {
public:
    /// Takes what a C function, such as an adapter, handed over.
    explicit graph(bddsmith_graph *handed) noexcept : handle_(handed, bddsmith_graph_free) {}
    /// With `roots` in place of the diagram's own, if there are any.
    explicit graph(const diagram &array, const std::vector<std::uint32_t> &roots = {}) : graph(nullptr) {
        const bddsmith_diagram view = array.view();
        *this = made_by(bddsmith_graph_new, &view, roots.empty() ? nullptr : roots.data(), roots.size());
    }
    graph(const graph &other) : graph(other.convert(other.parts().kind)) {}
    graph(graph &&) = default;
    graph &operator=(const graph &other) { return *this = graph(other); }
    graph &operator=(graph &&) = default;

    /// What a C function gives through its last argument.
    template <class Function, class... Args>
    static graph made_by(Function function, Args... args) {
        bddsmith_graph *handed = nullptr;
        check(function(args..., &handed));
        return graph(handed);
    }

    /// As bddsmith_graph_read.
    static std::vector<graph> read(std::string_view bytes, const char *format = nullptr, const char *name = nullptr,
                                   bool together = false) {
        return all_made_by(nullptr, bddsmith_graph_read, bytes.data(), bytes.size(), format, name, together);
    }

    /// The same, and `notes` gets what the reader guessed or left out.
    static std::vector<graph> read_with_notes(std::string_view bytes, std::vector<std::string> &notes,
                                              const char *format = nullptr, const char *name = nullptr,
                                              bool together = false) {
        return all_made_by(&notes, bddsmith_graph_read, bytes.data(), bytes.size(), format, name, together);
    }

    static graph join(const std::vector<graph> &parts) {
        std::vector<const bddsmith_graph *> handles;
        for (const graph &part : parts) handles.push_back(part.get());
        return made_by(bddsmith_graph_join, handles.data(), handles.size());
    }

    std::vector<graph> split() const { return all_made_by(nullptr, bddsmith_graph_split, get()); }

    /// For the C functions and the adapters.
    const bddsmith_graph *get() const noexcept { return handle_.get(); }

    /// Its nodes, roots, values and ids. They last until it is changed.
    bddsmith_parts parts() const {
        bddsmith_parts found;
        check(bddsmith_graph_parts(get(), &found));
        return found;
    }

    /// A copy of its nodes, with its first root.
    diagram array() const {
        const bddsmith_parts own = parts();
        return {own.kind, own.vars, {own.nodes, own.nodes + own.size}, own.roots[0]};
    }

    /// Empty where there is none.
    std::string name(std::uint32_t var) const { return detail::text(bddsmith_graph_name, get(), var); }
    std::string root_name(std::size_t root) const { return detail::text(bddsmith_graph_root_name, get(), root); }

    void set_names(const std::vector<std::string> &names) { set_texts(bddsmith_graph_set_names, names); }
    void set_root_names(const std::vector<std::string> &names) { set_texts(bddsmith_graph_set_root_names, names); }
    void set_ids(const std::vector<std::uint32_t> &ids) {
        check(bddsmith_graph_set_ids(handle_.get(), ids.data(), ids.size()));
    }
    void set_values(const std::vector<double> &values) {
        check(bddsmith_graph_set_values(handle_.get(), values.data(), values.size()));
    }

    /// It costs the length of the path. `values` has a byte for each level.
    double evaluate(const std::vector<std::uint8_t> &values, std::size_t root = 0) const {
        double value = 0;
        check(bddsmith_graph_evaluate(get(), root, values.data(), values.size(), &value));
        return value;
    }

    /// As bddsmith_graph_rewire.
    graph rewired(std::uint64_t seed, std::uint64_t index = 0) const { return made_by(bddsmith_graph_rewire, get(), seed, index); }

    graph convert(bddsmith_kind target) const { return made_by(bddsmith_graph_convert, get(), target); }

    std::string write(const char *format = "json") const { return detail::text(bddsmith_graph_write, get(), format); }

    /// It looks at the nodes, the roots and the values, and not at names or ids.
    friend bool operator==(const graph &one, const graph &other) {
        const bddsmith_parts a = one.parts(), b = other.parts();
        auto same = [](node x, node y) { return x.var == y.var && x.low == y.low && x.high == y.high; };
        return a.kind == b.kind && std::equal(a.roots, a.roots + a.root_count, b.roots, b.roots + b.root_count) &&
               std::equal(a.nodes, a.nodes + a.size, b.nodes, b.nodes + b.size, same) &&
               (a.values && b.values ? std::equal(a.values, a.values + a.terminals, b.values) : a.values == b.values);
    }
    friend bool operator!=(const graph &one, const graph &other) { return !(one == other); }

private:
    template <class Function, class... Args>
    static std::vector<graph> all_made_by(std::vector<std::string> *notes, Function function, Args... args) {
        bddsmith_diagrams *handed = nullptr;
        check(function(args..., &handed));
        detail::owned<bddsmith_diagrams> owner(handed, bddsmith_diagrams_free);
        for (std::size_t i = 0; notes && bddsmith_diagrams_note(handed, i); i++)
            notes->push_back(bddsmith_diagrams_note(handed, i));
        std::vector<graph> all;
        for (std::size_t i = 0; i < bddsmith_diagrams_count(handed); i++)
            all.push_back(made_by(bddsmith_diagrams_graph, handed, i));
        return all;
    }

    template <class Setter>
    void set_texts(Setter setter, const std::vector<std::string> &names) {
        std::vector<const char *> texts;
        for (const std::string &name : names) texts.push_back(name.empty() ? nullptr : name.c_str());
        check(setter(handle_.get(), texts.data(), texts.size()));
    }

    detail::owned<bddsmith_graph> handle_;
};

/// A class, with the threads, limits and method to work on it. The setters chain, and return a reference:
/// keep a chain that starts from a temporary in a value (`auto`), not in a reference (`auto &`).
class options {
public:
    explicit options(std::uint32_t vars) : handle_(bddsmith_options_new(vars), bddsmith_options_free) {
        blank_.vars = vars;
    }
    options(const options &other) : handle_(nullptr, bddsmith_options_free), blank_(other.blank_) {
        bddsmith_options *made = nullptr;
        check(bddsmith_options_copy(other.handle_.get(), &made));
        handle_.reset(made);
    }
    options(options &&) = default;
    options &operator=(const options &other) { return *this = options(other); }
    options &operator=(options &&) = default;

    options &kind(bddsmith_kind value) {
        set(bddsmith_options_set_kind, value).blank_.kind = value;
        return *this;
    }
    options &roots(std::size_t number) { return set(bddsmith_options_set_roots, number); }
    options &terminals(std::size_t number) { return set(bddsmith_options_set_terminals, number); }
    options &like(const graph &model) {
        set(bddsmith_options_set_like, model.get()).blank_ = {model.parts().kind, model.parts().vars, {}, 0};
        return *this;
    }
    options &functions(bddsmith_functions value) { return set(bddsmith_options_set_functions, value); }
    options &support(bddsmith_support value) { return set(bddsmith_options_set_support, value); }
    options &max_width(std::size_t width) { return set(bddsmith_options_set_max_width, width); }
    options &profile(const std::vector<std::size_t> &nodes) {
        return set(bddsmith_options_set_profile, nodes.data(), nodes.size());
    }
    options &level_nodes(std::uint32_t var, std::size_t least, std::size_t greatest) {
        return set(bddsmith_options_set_level_nodes, var, least, greatest);
    }
    options &threads(std::size_t number) { return set(bddsmith_options_set_threads, number); }
    options &memory_limit(std::uint64_t bytes) { return set(bddsmith_options_set_memory_limit, bytes); }
    options &work_limit(double steps) { return set(bddsmith_options_set_work_limit, steps); }
    options &method(bddsmith_method value) { return set(bddsmith_options_set_method, value); }
    options &max_proposals(std::uint32_t number) { return set(bddsmith_options_set_max_proposals, number); }
    /// Another name for max_proposals.
    options &sweeps(std::uint32_t number) { return max_proposals(number); }
    /// The callback must not throw.
    options &progress(bddsmith_progress callback, void *user) {
        return set(bddsmith_options_set_progress, callback, user);
    }

    /// For the C functions, such as bddsmith_set_thread_options.
    const bddsmith_options *get() const noexcept { return handle_.get(); }

private:
    friend class context;

    template <class Setter, class... Args>
    options &set(Setter setter, Args... args) {
        check(setter(handle_.get(), args...));
        return *this;
    }

    detail::owned<bddsmith_options> handle_;
    diagram blank_;
};

/// The diagrams of one size in rank order: a range to go through once.
class listing {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = diagram;
        using difference_type = std::ptrdiff_t;
        using pointer = const diagram *;
        using reference = const diagram &;

        explicit iterator(listing *source = nullptr) noexcept : source_(source) {}
        reference operator*() const noexcept { return source_->current_; }
        pointer operator->() const noexcept { return &source_->current_; }
        iterator &operator++() {
            if (!source_->advance()) source_ = nullptr;
            return *this;
        }
        /// So that `*it++` gives the diagram from before the step.
        std::optional<diagram> operator++(int) {
            diagram before = **this;
            ++*this;
            return before;
        }
        bool operator==(iterator other) const noexcept { return source_ == other.source_; }
        bool operator!=(iterator other) const noexcept { return source_ != other.source_; }

    private:
        listing *source_;
    };

    iterator begin() { return ++iterator(this); }
    iterator end() noexcept { return iterator(); }

    /// In place of the range, for any class. It is empty after the last.
    std::optional<graph> next_graph() {
        bddsmith_graph *handed = nullptr;
        const bddsmith_status status = bddsmith_listing_next_graph(handle_.get(), &handed);
        if (status == BDDSMITH_END) return std::nullopt;
        check(status);
        return graph(handed);
    }

private:
    friend class context;

    listing(detail::owned<bddsmith_listing> handle, diagram blank)
        : handle_(std::move(handle)), current_(std::move(blank)) {}

    bool advance() {
        bddsmith_status status =
            bddsmith_listing_next(handle_.get(), current_.nodes.data(), current_.size(), &current_.root);
        if (status != BDDSMITH_END) check(status);
        return status == BDDSMITH_OK;
    }

    detail::owned<bddsmith_listing> handle_;
    diagram current_;
};

/// A class with its tables. Threads may share it, and copies share the tables. Counts and ranks are decimal strings.
class context {
public:
    explicit context(std::uint32_t vars) : context(options(vars)) {}
    explicit context(const options &settings) : blank_(settings.blank_) {
        bddsmith_context *made = nullptr;
        check(bddsmith_context_new(settings.handle_.get(), &made));
        handle_.reset(made, bddsmith_context_free);
    }

    /// For the C functions.
    const bddsmith_context *get() const noexcept { return handle_.get(); }

    /// The least and the greatest size.
    std::pair<std::size_t, std::size_t> sizes() const {
        std::pair<std::size_t, std::size_t> ends;
        check(bddsmith_sizes(get(), &ends.first, &ends.second));
        return ends;
    }

    std::string count(std::size_t size) const { return detail::text(bddsmith_count, get(), size); }

    /// The count of each of these sizes that has diagrams; by default, the whole distribution.
    std::map<std::size_t, std::string> counts(std::size_t least = 0, std::size_t greatest = SIZE_MAX) const {
        std::istringstream lines(detail::text(bddsmith_counts, get(), least, greatest));
        lines.imbue(std::locale::classic());
        std::map<std::size_t, std::string> all;
        for (std::size_t size = 0; lines >> size;) lines >> all[size];
        return all;
    }

    /// The natural logarithm of the count from the guide, and an estimate of its error.
    std::pair<double, double> log_count(std::size_t size) const {
        std::pair<double, double> found;
        check(bddsmith_log_count(get(), size, &found.first, &found.second));
        return found;
    }

    /// How far from uniform the guide's samples may be, as a table.
    std::string diagnose(std::size_t size) const { return detail::text(bddsmith_diagnose, get(), size); }

    std::string rank(const diagram &of) const {
        const bddsmith_diagram view = of.view();
        return detail::text(bddsmith_rank, get(), &view);
    }

    diagram unrank(std::size_t size, const std::string &rank) const {
        diagram found = blank_;
        // A size without diagrams, or past the limits, is refused before much room is made for it.
        if (size > 1 << 16) list(size);
        found.nodes.resize(size);
        check(bddsmith_unrank(get(), size, rank.c_str(), found.nodes.data(), size, &found.root));
        return found;
    }

    diagram sample(std::size_t size, std::uint64_t seed, std::uint64_t index = 0) const {
        return std::move(samples(size, size, false, seed, index, 1).front());
    }

    /// As bddsmith_sample_sizes.
    std::vector<diagram> samples(std::size_t least, std::size_t greatest, bool evenly, std::uint64_t seed,
                                 std::uint64_t first, std::size_t number) const {
        bddsmith_diagrams *handed = nullptr;
        check(bddsmith_sample_sizes(get(), least, greatest, evenly, seed, first, number, &handed));
        return diagram::take(handed);
    }

    /// These three take any class.
    graph sample_graph(std::size_t size, std::uint64_t seed, std::uint64_t index = 0) const {
        return graph::made_by(bddsmith_graph_sample, get(), size, size, false, seed, index, 1);
    }
    graph unrank_graph(std::size_t size, const std::string &rank) const {
        return graph::made_by(bddsmith_graph_unrank, get(), size, rank.c_str());
    }
    std::string rank_graph(const graph &of) const { return detail::text(bddsmith_graph_rank, get(), of.get()); }

    /// As bddsmith_graph_shrink. `fails` takes a `const graph &`, and what it throws is thrown on.
    template <class Fails>
    graph shrink(const graph &failing, Fails fails) const {
        struct call {
            Fails &fails;
            std::exception_ptr thrown;
        } state{fails, nullptr};
        const bddsmith_fails ask = [](const bddsmith_graph *seen, void *user) {
            call &own = *static_cast<call *>(user);
            try {
                bddsmith_parts parts;
                check(bddsmith_graph_parts(seen, &parts));
                return !own.thrown && static_cast<bool>(own.fails(graph::made_by(bddsmith_graph_convert, seen, parts.kind)));
            } catch (...) {
                own.thrown = std::current_exception();
                return false;
            }
        };
        bddsmith_graph *handed = nullptr;
        const bddsmith_status status = bddsmith_graph_shrink(get(), failing.get(), ask, &state, &handed);
        graph found(handed);
        if (state.thrown) std::rethrow_exception(state.thrown);
        check(status);
        return found;
    }

    /// The same where `fails` takes a `const diagram &`.
    template <class Fails>
    diagram shrink(const diagram &failing, Fails fails) const {
        return shrink(graph(failing), [&](const graph &seen) { return fails(seen.array()); }).array();
    }

    listing list(std::size_t size, const std::string &from = "0") const {
        bddsmith_listing *made = nullptr;
        check(bddsmith_listing_new(get(), size, from.c_str(), &made));
        detail::owned<bddsmith_listing> handle(made, bddsmith_listing_free);
        diagram blank = blank_;
        blank.nodes.resize(size);
        return listing(std::move(handle), std::move(blank));
    }

private:
    std::shared_ptr<bddsmith_context> handle_;
    /// The kind and the variables.
    diagram blank_;
};

}  // namespace bddsmith

#endif
