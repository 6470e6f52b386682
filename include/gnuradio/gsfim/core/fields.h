// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_FIELDS_H
#define INCLUDED_GSFIM_CORE_FIELDS_H

#include <type_traits>
#include <utility>

//! Declares `type name` in a struct, where core::for_each_field() finds it.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define GSFIM_FIELD(type, name)                                            \
    template <typename Visit>                                              \
    static void visit_field(core::field_line<__LINE__>, Visit& visit)      \
    {                                                                      \
        static_assert(__LINE__ <= core::max_field_line);                   \
        visit(                                                             \
            #name, [](auto& settings) -> auto& { return settings.name; }); \
    }                                                                      \
    type name
// NOLINTEND(bugprone-macro-parentheses)

namespace gr::gsfim::core {

//! No field may be declared further down in its file.
constexpr int max_field_line = 160;

//! \cond
template <int Line>
using field_line = std::integral_constant<int, Line>;

template <typename Settings, int Line, typename Visit>
auto visit_line(field_line<Line> line, Visit& visit)
    -> decltype(Settings::visit_field(line, visit))
{
    Settings::visit_field(line, visit);
}

template <typename Settings, typename Visit>
void visit_line(int /*line without a field*/, Visit& /*visit*/)
{
}

template <typename Settings, typename Visit, int... Lines>
void visit_lines(Visit& visit, std::integer_sequence<int, Lines...> /*lines*/)
{
    (visit_line<Settings>(field_line<Lines>(), visit), ...);
}
//! \endcond

/*!
 * \brief Calls `visit(name, of)` for each GSFIM_FIELD of \p Settings, in their order.
 *
 * `of(settings)` is a reference to that field. Equality and Python's keywords, properties
 * and dictionaries all come from here, so none of them can miss a field.
 */
template <typename Settings, typename Visit>
void for_each_field(Visit visit)
{
    visit_lines<Settings>(visit, std::make_integer_sequence<int, max_field_line + 1>());
}

} // namespace gr::gsfim::core

#endif
