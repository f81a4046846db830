#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace congest {

/// Numbers distinct strings from 0, in the order that they are first added. They are stored whole and end to
/// end, so two are never confused, and each costs no allocation of its own.
template <class Char>
class StringIndex {
 public:
  using View = std::basic_string_view<Char>;

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  /// Valid until the next `add`.
  View operator[](std::uint32_t number) const {
    return {content_.data() + starts_[number], content_.data() + starts_[number + 1]};
  }

  std::uint32_t add(View text) {
    if (2 * starts_.size() > slots_.size()) grow();
    const auto hash = static_cast<std::uint32_t>(std::hash<View>()(text));
    Slot& slot = slots_[place_of(hash, [&](std::uint32_t number) { return (*this)[number] == text; })];
    if (slot.number == vacant) {
      slot = {hash, size()};
      content_ += text;
      starts_.push_back(content_.size());
    }
    return slot.number;
  }

  std::optional<std::uint32_t> find(View text) const {
    const auto hash = static_cast<std::uint32_t>(std::hash<View>()(text));
    const Slot slot = slots_[place_of(hash, [&](std::uint32_t number) { return (*this)[number] == text; })];
    return slot.number == vacant ? std::nullopt : std::optional(slot.number);
  }

  std::size_t bytes() const { return sizeof(Char) * content_.size() + 8 * (starts_.size() + slots_.size()); }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = vacant;
  };

  std::size_t place_of(std::uint32_t hash, const auto& matches) const {
    for (std::size_t place = hash;; ++place) {
      place &= slots_.size() - 1;
      const Slot& slot = slots_[place];
      if (slot.number == vacant || (slot.hash == hash && matches(slot.number))) return place;
    }
  }

  void grow() {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.number != vacant) slots_[place_of(slot.hash, [](std::uint32_t) { return false; })] = slot;
    }
  }

  std::basic_string<Char> content_;
  std::vector<std::size_t> starts_{0};
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace congest
