#pragma once

// A variant is a stack of techniques on top of `Ghs`, each a class template over the one below it. A
// technique can put *extras*, fields of its own, on the messages of GHS: it declares them in `Types`, sets
// them in `fill` and reads them in `learn`. `Variant`, the top of every stack, does not compile unless each
// extra has both.

#include "algorithms/async/ghs.hpp"

namespace congest::ghs {

/// A stack lists its own in `techniques`, so that a technique can state what must or must not be below it.
enum Technique : unsigned {
  overtaking = 1 << 0,
  fast_report = 1 << 1,
  fast_joining = 1 << 2,
  sizes = 1 << 3,
  root_size = 1 << 4,
  root_distance = 1 << 5,
  granted_levels = 1 << 6,
  leader_distance = 1 << 7,
  leader_size = 1 << 8,
  phase_switch = 1 << 9,
  counting = 1 << 10,
};

template <class Stack, unsigned Techniques>
concept Has = (Stack::techniques & Techniques) == Techniques;
template <class Stack, unsigned Techniques>
concept Lacks = (Stack::techniques & Techniques) == 0;

/// The extra that names the search which an Accept or a Report answers, by its level.
struct Search {
  unsigned search = 0;
  static constexpr auto wire = message("Search", field::level("level", &Search::search));
};

/// A message of GHS under its own name, followed by the fields of its extras.
template <class Message, class... Extras>
struct WithExtras : Message, Extras... {
  static constexpr auto wire =
      std::apply([](auto... fields) { return message(Message::wire.name, fields...); },
                 std::tuple_cat(Message::wire.fields, Extras::wire.fields...));
};

/// The types of a stack, with the means to add to them. These functions exist only for their return types.
template <class... Types>
struct TypeList : std::type_identity<Types>... {
  using List = MessageList<Types...>;

  template <class Extra, class... Carriers, class Message, class... Extras>
  static auto extend(WithExtras<Message, Extras...>)
      -> std::conditional_t<(std::same_as<Message, Carriers> || ...) && !(std::same_as<Extras, Extra> || ...),
                            WithExtras<Message, Extras..., Extra>, WithExtras<Message, Extras...>>;
  template <class Extra, class... Carriers>
  static auto extend(auto other) -> decltype(other);

  template <class Extra, class... Carriers>
  static TypeList<decltype(extend<Extra, Carriers...>(Types{}))...> with_extra();
  template <class... More>
  static TypeList<Types..., More...> with_messages();
};

template <class Types, class Extra, class... Carriers>
using AddExtra = decltype(Types::template with_extra<Extra, Carriers...>());

template <class Types, class... More>
using AddMessages = decltype(Types::template with_messages<More...>());

/// The bottom of every stack: plain GHS, and what each hook does until a technique takes it over.
class Plain : public Ghs {
 public:
  using Types =
      TypeList<WithExtras<Connect>, WithExtras<Initiate>, WithExtras<Test>, WithExtras<Accept>,
               WithExtras<Reject>, WithExtras<ReportBest>, WithExtras<ChangeRoot>, WithExtras<Halt>>;
  static constexpr unsigned techniques = 0;

  bool operator==(const Plain&) const = default;

 protected:
  /// False while a node of a multiphase variant still runs plain GHS.
  virtual bool in_force() const { return true; }

  void fill() = delete;
  /// Sees each extra before the message's handler does, and again whenever a put-off message is retried.
  void learn() = delete;
  /// The same for the fields of a Report.
  virtual void learn_report(NodeId /*from*/, const ReportBest& /*result*/) {}
  /// Takes the place of the handler for an answer to an earlier search.
  virtual void on_stale(AsyncNode& /*node*/) {}

  /// At a node of the core: the fragment keeps its name, and searches again at a higher level.
  void search_again(AsyncNode& node, unsigned level) {
    const Initiate order{level, fragment_, true};
    send(node, *parent_, order);
    Ghs::on_message(node, *parent_, order);
  }
};

template <class Stack>
class Variant final : public Stack {
 public:
  using Messages = typename Stack::Types::List;
  using Stack::on_message;

  template <class Message, class... Extras>
  void on_message(AsyncNode& node, NodeId from, const WithExtras<Message, Extras...>& message) {
    const Message& plain = message;
    // The techniques judge a waiting Connect by all that its sender has told them.
    if constexpr (sizeof...(Extras) > 0 && !std::same_as<Message, Connect>) node.release(from);
    if constexpr (std::same_as<Message, ReportBest>) this->learn_report(from, plain);
    (this->learn(node, from, static_cast<const Extras&>(message)), ...);
    if constexpr ((std::same_as<Extras, Search> || ...)) {
      if (message.search != this->level_) return this->on_stale(node);
    }
    Stack::on_message(node, from, plain);
  }

  bool operator==(const Variant&) const = default;

 private:
  template <class Message, class... Extras>
  void send_with_extras(
      AsyncNode& node, NodeId to, const Message& plain,
      std::type_identity<WithExtras<Message, Extras...>> /*its entry in the list of types*/) {
    WithExtras<Message, Extras...> message{plain};
    (this->fill(node, to, static_cast<Extras&>(message)), ...);
    node.send(to, message);
  }

  void carry(AsyncNode& node, NodeId to, const auto& plain) {
    send_with_extras<std::remove_cvref_t<decltype(plain)>>(node, to, plain, typename Stack::Types{});
  }

  void send(AsyncNode& node, NodeId to, const Connect& plain) override { carry(node, to, plain); }
  void send(AsyncNode& node, NodeId to, const Initiate& plain) override { carry(node, to, plain); }
  void send(AsyncNode& node, NodeId to, const Test& plain) override { carry(node, to, plain); }
  void send(AsyncNode& node, NodeId to, const Accept& plain) override { carry(node, to, plain); }
  void send(AsyncNode& node, NodeId to, const Reject& plain) override { carry(node, to, plain); }
  void send(AsyncNode& node, NodeId to, const ReportBest& plain) override { carry(node, to, plain); }
  void send(AsyncNode& node, NodeId to, const ChangeRoot& plain) override { carry(node, to, plain); }
  void send(AsyncNode& node, NodeId to, const Halt& plain) override { carry(node, to, plain); }
};

}  // namespace congest::ghs
