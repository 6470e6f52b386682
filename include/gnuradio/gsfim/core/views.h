// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_VIEWS_H
#define INCLUDED_GSFIM_CORE_VIEWS_H

#include <algorithm>
#include <complex>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! One antenna's value, in time or on a subcarrier.
using sample = std::complex<float>;

//! A non-owning view of contiguous values: a subset of C++20's `std::span`.
template <typename T>
class span
{
public:
    span() = default;
    span(T* data, size_t size) : d_data(data), d_size(size) {}

    //! Views a vector, an array or another span.
    template <typename Values,
              typename = std::enable_if_t<
                  std::is_convertible_v<decltype(std::declval<Values&>().data()), T*>>>
    span(Values&& values) : d_data(values.data()), d_size(values.size())
    {
    }

    T* data() const { return d_data; }
    size_t size() const { return d_size; }
    bool empty() const { return d_size == 0; }
    T* begin() const { return d_data; }
    T* end() const { return d_data + d_size; }
    T& operator[](size_t index) const { return d_data[index]; }
    span subspan(size_t first, size_t count) const { return { d_data + first, count }; }

private:
    T* d_data = nullptr;
    size_t d_size = 0;
};

/*!
 * \brief A multi-antenna signal in the layout of a GNU Radio stream: `[item][antenna]`.
 *
 * An item is a subcarrier in the frequency domain and a sampling instant in the time
 * domain.
 */
template <typename T>
class basic_signal_view
{
public:
    basic_signal_view(T* data, size_t items, int antennas)
        : d_data(data), d_items(items), d_antennas(antennas)
    {
    }

    template <typename U, typename = std::enable_if_t<std::is_convertible_v<U*, T*>>>
    basic_signal_view(basic_signal_view<U> other)
        : basic_signal_view(other.item(0), other.items(), other.antennas())
    {
    }

    size_t items() const { return d_items; }
    int antennas() const { return d_antennas; }
    //! The first antenna's value in an item. The others follow it.
    T* item(size_t index) const { return d_data + index * d_antennas; }
    T& operator()(size_t index, int antenna) const { return item(index)[antenna]; }
    //! All items' values in a row.
    span<T> values() const { return { d_data, d_items * d_antennas }; }

    //! \p count items, from \p first on.
    basic_signal_view slice(size_t first, size_t count) const
    {
        return { item(first), count, d_antennas };
    }

private:
    T* d_data;
    size_t d_items;
    int d_antennas;
};

//! A signal to write.
using signal_view = basic_signal_view<sample>;
//! A signal to read.
using const_signal_view = basic_signal_view<const sample>;

//! Owns a multi-antenna signal, which starts as zeros.
class signal_buffer
{
public:
    signal_buffer(size_t items, int antennas)
        : d_values(items * antennas), d_items(items), d_antennas(antennas)
    {
    }

    signal_view view() { return { d_values.data(), d_items, d_antennas }; }
    const_signal_view view() const { return { d_values.data(), d_items, d_antennas }; }
    operator signal_view() { return view(); }
    operator const_signal_view() const { return view(); }

private:
    std::vector<sample> d_values;
    size_t d_items;
    int d_antennas;
};

//! Copies one user's signal to its place among all users' antennas.
inline void insert_user(const_signal_view one, int user, signal_view all)
{
    const int width = one.antennas();
    // Antenna by antenna, so that no call is made for a few values.
    for (int antenna = 0; antenna < width; ++antenna) {
        for (size_t i = 0; i < one.items(); ++i) {
            std::memcpy(static_cast<void*>(&all(i, user * width + antenna)),
                        &one(i, antenna),
                        sizeof(sample));
        }
    }
}

//! Copies one user's signal out of all users' antennas.
inline void extract_user(const_signal_view all, int user, signal_view one)
{
    const int width = one.antennas();
    for (size_t i = 0; i < one.items(); ++i) {
        std::copy_n(all.item(i) + user * width, width, one.item(i));
    }
}

} // namespace gr::gsfim::core

#endif
