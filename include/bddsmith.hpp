// bddsmith for C++17: values, RAII and exceptions over the C interface, which bddsmith.h documents.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef BDDSMITH_HPP
#define BDDSMITH_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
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

    std::size_t size() const noexcept { return nodes.size(); }

    /// For the C functions and the adapters. It lasts while the nodes do.
    bddsmith_diagram view() const noexcept { return {kind, vars, nodes.data(), nodes.size(), root}; }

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
    options &sweeps(std::uint32_t number) { return set(bddsmith_options_set_sweeps, number); }
    /// The callback must not throw.
    options &progress(bddsmith_progress callback, void *user) {
        return set(bddsmith_options_set_progress, callback, user);
    }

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

/// A class with its tables. Threads may share it. Counts and ranks are decimal strings.
class context {
public:
    explicit context(std::uint32_t vars) : context(options(vars)) {}
    explicit context(const options &settings) : handle_(nullptr, bddsmith_context_free), blank_(settings.blank_) {
        bddsmith_context *made = nullptr;
        check(bddsmith_context_new(settings.handle_.get(), &made));
        handle_.reset(made);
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

    listing list(std::size_t size, const std::string &from = "0") const {
        bddsmith_listing *made = nullptr;
        check(bddsmith_listing_new(get(), size, from.c_str(), &made));
        detail::owned<bddsmith_listing> handle(made, bddsmith_listing_free);
        diagram blank = blank_;
        blank.nodes.resize(size);
        return listing(std::move(handle), std::move(blank));
    }

private:
    detail::owned<bddsmith_context> handle_;
    /// The kind and the variables.
    diagram blank_;
};

}  // namespace bddsmith

#endif
