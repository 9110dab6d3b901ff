#include "host/outputs/iec61850/mapping/ied.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/base/log.hpp"
#include "host/outputs/iec61850/mapping/control.hpp"
#include "host/outputs/iec61850/model/basic_types.hpp"

namespace sagitta::iec61850 {
namespace {

using enum mms::AccessError;
using mms::Address;
using mms::Name;
using mms::Scope;
using mms::ServiceError;

std::string_view constraint_of(const ReportPlan& plan) {
  return plan.is_buffered ? "BR" : "RP";
}

template <typename Visit>
void for_each_block(const Model& model, const Visit& visit) {
  for (const ReportPlan& plan : model.reports) {
    for (int instance = 1; instance <= ReportPlan::kInstances; ++instance) {
      visit(plan, fmt::format("{}{:02}", plan.name(), instance));
    }
  }
}

Variables variables_of(const Model& model) {
  std::vector<std::pair<std::string_view, Variable>> blocks;
  for_each_block(model, [&](const ReportPlan& plan, const std::string& name) {
    Variable block{name};
    for (const Attribute& attribute : ReportControl::attributes(plan.is_buffered)) {
      block.parts.push_back({std::string(attribute.name), &attribute, blocks.size()});
    }
    blocks.emplace_back(constraint_of(plan), std::move(block));
  });
  for (const GoosePlan& plan : model.goose) {
    Variable block{plan.name};
    for (const Attribute& attribute : plan.attributes) {
      block.parts.push_back(variable_of(attribute, 0));
    }
    blocks.emplace_back("GO", std::move(block));
  }
  return {model, std::move(blocks)};
}

bool is_plain_name(std::string_view text) {
  constexpr size_t kLongest = 32;
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_';
  };
  return !text.empty() && text.size() <= kLongest && std::ranges::all_of(text, is_plain);
}

}  // namespace

class Ied::Client final : public mms::Device {
 public:
  Client(Ied& ied, const std::string& address) : ied_(ied), subscriber_{address} {}

  ~Client() override {
    const std::scoped_lock lock(ied_.mutex_);
    for (ReportControl& block : ied_.blocks_) {
      block.forget(subscriber_);
    }
    --ied_.clients_;
  }

  const std::string& domain() const override { return ied_.variables_.domain(); }
  const std::vector<std::string>& variable_names() const override {
    return ied_.variables_.names();
  }

  std::vector<std::string> list_names(Scope scope) const override {
    const std::scoped_lock lock(ied_.mutex_);
    std::vector<std::string> names;
    for (const auto& [name, data_set] : data_sets_in(scope)) {
      if (name.scope == scope) {
        names.push_back(name.item);
      }
    }
    return names;
  }

  std::string describe(const Name& variable) const override {
    const std::optional<Place> place = ied_.variables_.find({variable});
    if (!place) {
      throw ServiceError(mms::kNoSuchObject);
    }
    return Variables::describe(*place->variable);
  }

  std::string read(const std::vector<Address>& variables, size_t most_bytes) const override {
    const auto leaf = [this](const Attribute& attribute, size_t point) {
      return attribute.role == Role::kReportControl ? ied_.blocks_[point].read(attribute)
                                                    : ied_.points_.encode(attribute, point);
    };
    const std::scoped_lock lock(ied_.mutex_);
    std::string values;
    for (const Address& address : variables) {
      const std::optional<Place> place = ied_.variables_.find(address);
      values += place ? place->encode(leaf) : mms::failure(kNonExistent);
      if (values.size() > most_bytes) {
        throw ServiceError(mms::kTooLarge);
      }
    }
    return values;
  }

  mms::WriteResult write(const Address& variable, const ber::Element& value) override {
    const std::optional<Place> place = ied_.variables_.find(variable);
    if (!place) {
      return kNonExistent;
    }
    const Attribute* attribute = place->variable->attribute;
    const Role role = attribute != nullptr ? attribute->role : Role::kConstant;
    if (role == Role::kOperate) {
      return operate(*place, value);
    }
    if (role != Role::kReportControl && role != Role::kDeadband) {
      return kAccessDenied;
    }
    const std::optional<Constant> decoded = decode(attribute->type, value);
    if (!decoded) {
      return value.tag == type_of(attribute->type).tag ? kValueInvalid : kTypeInconsistent;
    }
    const size_t point = place->variable->point;
    const std::scoped_lock lock(ied_.mutex_);
    if (role == Role::kReportControl) {
      return ied_.blocks_[point].write(*attribute, *decoded, subscriber_,
                                       std::bind_front(&Client::find, this));
    }
    if (std::get<double>(*decoded) > Points::kWholeRange) {
      return kValueInvalid;
    }
    ied_.points_.set_deadband(point, std::get<double>(*decoded));
    return std::nullopt;
  }

  std::optional<mms::VariableList> find_list(const Name& name) const override {
    const std::scoped_lock lock(ied_.mutex_);
    const SharedDataSet data_set = find(name);
    if (data_set == nullptr) {
      return std::nullopt;
    }
    mms::VariableList list{{}, data_set->is_deletable()};
    std::ranges::transform(data_set->members(), std::back_inserter(list.members),
                           &DataSet::Member::address);
    return list;
  }

  void define_list(const Name& name, const std::vector<Address>& members) override {
    if (!can_be_defined(name)) {
      throw ServiceError(mms::kBadAttribute);
    }
    auto data_set = std::make_shared<const DataSet>(name, members, ied_.variables_, true);
    const std::scoped_lock lock(ied_.mutex_);
    DataSets& known = data_sets_in(name.scope);
    const size_t fixed = name.scope == Scope::kDomain ? ied_.model_.data_sets.size() : 0;
    if (known.contains(name)) {
      throw ServiceError(mms::kAlreadyExists);
    }
    if (known.size() == fixed + Model::kMostDataSets) {
      throw ServiceError(mms::kOutOfRoom);
    }
    known[name] = std::move(data_set);
  }

  bool delete_list(const Name& name) override {
    const std::scoped_lock lock(ied_.mutex_);
    const SharedDataSet data_set = find(name);
    const auto uses_it = [&](const ReportControl& block) {
      return block.uses(*data_set);
    };
    return data_set != nullptr && data_set->is_deletable() &&
           std::ranges::none_of(ied_.blocks_, uses_it) && data_sets_in(name.scope).erase(name) > 0;
  }

  std::vector<mms::Report> take_reports(size_t most_bytes) override {
    std::vector<mms::Report> reports;
    const std::scoped_lock lock(ied_.mutex_);
    for (ReportControl& block : ied_.blocks_) {
      block.take_reports(subscriber_, most_bytes, reports);
    }
    return reports;
  }

  std::vector<mms::Report> take_refusals() override { return std::exchange(refusals_, {}); }

 private:
  using DataSets = std::map<Name, SharedDataSet>;

  DataSets& data_sets_in(Scope scope) const {
    return scope == Scope::kAssociation ? subscriber_.own_data_sets : ied_.data_sets_;
  }

  SharedDataSet find(const Name& name) const {
    const DataSets& known = data_sets_in(name.scope);
    const auto found = known.find(name);
    return found != known.end() ? found->second : nullptr;
  }

  // A data set that all clients share must lie in a logical node, as LLN0$Mine does.
  bool can_be_defined(const Name& name) const {
    if (name.scope == Scope::kAssociation) {
      return is_plain_name(name.item);
    }
    const size_t dollar = name.item.find('$');
    return dollar != std::string::npos && is_plain_name(name.item.substr(dollar + 1)) &&
           ied_.variables_.find({{name.scope, name.domain, name.item.substr(0, dollar)}});
  }

  mms::WriteResult operate(const Place& place, const ber::Element& value) {
    const std::optional<Operation> operation = Operation::parse(*place.variable->attribute, value);
    if (!operation) {
      return kTypeInconsistent;
    }
    const size_t output = ied_.model_.outputs.at(place.variable->point);
    if (!operation->is_test && ied_.operate_({output, operation->value, subscriber_.address})) {
      return std::nullopt;
    }
    refusals_.push_back(operation->refusal(
        place.reference, operation->is_test ? Cause::kBlockedByMode : Cause::kNoAuthority));
    return kAccessDenied;
  }

  Ied& ied_;
  mutable Subscriber subscriber_;
  std::vector<mms::Report> refusals_;
};

Ied::Ied(Design design, const Inputs& inputs, Operate operate)
    : model_(std::move(design)),
      variables_(variables_of(model_)),
      operate_(std::move(operate)),
      points_(model_) {
  for (const Feed feed : kFeeds) {
    points_.update(feed, inputs);
  }
  const auto in_domain = [this](const std::string& item) {
    return Name{Scope::kDomain, variables_.domain(), item};
  };
  for (const DataSetPlan& plan : model_.data_sets) {
    std::vector<Address> members;
    members.reserve(plan.members.size());
    for (const auto& [node, constraint, object, attribute] : plan.members) {
      members.push_back({in_domain(fmt::format("{}${}${}{}{}", node->name(), constraint, object,
                                               attribute.empty() ? "" : "$", attribute))});
    }
    const Name name = in_domain("LLN0$" + plan.name);
    data_sets_[name] = std::make_shared<const DataSet>(name, members, variables_, false);
  }
  for_each_block(model_, [&](const ReportPlan& plan, const std::string& name) {
    blocks_.emplace_back(
        plan, fmt::format("{}/LLN0${}${}", variables_.domain(), constraint_of(plan), name),
        data_sets_.at(in_domain("LLN0$" + plan.data_set)), points_);
  });
}

void Ied::update(Feed feed, const Inputs& inputs) {
  const std::scoped_lock lock(mutex_);
  if (const std::vector<uint8_t> triggered = points_.update(feed, inputs); !triggered.empty()) {
    for (ReportControl& block : blocks_) {
      block.notice(triggered);
    }
  }
}

std::string Ied::encode_data_set(const std::string& name) {
  const std::scoped_lock lock(mutex_);
  std::string values;
  for (const DataSet::Member& member :
       data_sets_.at({Scope::kDomain, variables_.domain(), "LLN0$" + name})->members()) {
    values += points_.encode(member.place);
  }
  return values;
}

void Ied::run_timers() {
  const std::scoped_lock lock(mutex_);
  std::ranges::for_each(blocks_, &ReportControl::run_timers);
}

SavedReports Ied::save(ReportBuffer::Extent extent) {
  const std::scoped_lock lock(mutex_);
  SavedReports saved;
  for (const auto& [name, data_set] : data_sets_) {
    for (size_t index = 0; data_set->is_deletable() && index < data_set->members().size();
         ++index) {
      saved.data_sets[data_set->reference()].push_back(data_set->members()[index].address.encode());
    }
  }
  for (ReportControl& block : blocks_) {
    block.save(extent, saved);
  }
  return saved;
}

void Ied::restore(SavedReports saved) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(data_sets_, [](const auto& entry) { return entry.second->is_deletable(); });
  for (const auto& [reference, encoded] : saved.data_sets) {
    std::vector<Address> members;
    for (const std::string& member : encoded) {
      members.push_back(Address::parse(ber::parse(member)));
    }
    const Name name = DataSet::name_in(reference);
    try {
      data_sets_.emplace(name, std::make_shared<const DataSet>(name, members, variables_, true));
    } catch (const ServiceError&) {
      log_warning("the data set {} is dropped, since the model has changed", reference);
    }
  }
  for (ReportControl& block : blocks_) {
    block.restore(saved, [this](const Name& name) {
      return data_sets_.contains(name) ? data_sets_.at(name) : nullptr;
    });
  }
}

std::unique_ptr<mms::Device> Ied::admit(const std::string& address) {
  const std::scoped_lock lock(mutex_);
  if (clients_ == Model::kMostClients) {
    return nullptr;
  }
  ++clients_;
  return std::make_unique<Client>(*this, address);
}

}  // namespace sagitta::iec61850
