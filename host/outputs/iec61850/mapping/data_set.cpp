#include "host/outputs/iec61850/mapping/data_set.hpp"

#include <algorithm>

#include "host/base/text.hpp"
#include "host/outputs/iec61850/mms/device.hpp"

namespace sagitta::iec61850 {
namespace {

// This limit bounds the size of a report, and is enough for all the harmonics of a node.
constexpr size_t kMostAttributes = 10000;

uint8_t triggers_of(Role role) {
  if (role == Role::kValue || role == Role::kAngle) {
    return kDataChange | kDataUpdate;
  }
  return role == Role::kQuality ? kQualityChange : 0;
}

}  // namespace

DataSet::DataSet(mms::Name name, const std::vector<mms::Address>& members,
                 const Variables& variables, bool is_deletable)
    : name_(std::move(name)), is_deletable_(is_deletable) {
  if (members.empty() || members.size() > Model::kMostMembers) {
    throw mms::ServiceError(mms::kOutOfRoom);
  }
  size_t attributes = 0;
  for (const mms::Address& address : members) {
    const std::optional<Place> place = variables.find(address);
    if (!place) {
      throw mms::ServiceError(mms::kUndefined);
    }
    const std::vector<std::string_view> path = split(address.name.item, '$');
    if (path.size() < 2 || path[1] == "RP" || path[1] == "BR" || path[1] == "GO" ||
        path[1] == "CO") {
      throw mms::ServiceError(mms::kBadAttribute);
    }
    Member& member = members_.emplace_back(Member{address, *place, path[1] == "MX", {}});
    place->encode([&](const Attribute& attribute, size_t point) {
      if (++attributes > kMostAttributes) {
        throw mms::ServiceError(mms::kOutOfRoom);
      }
      if (const uint8_t triggers = triggers_of(attribute.role)) {
        member.triggers.emplace_back(point, triggers);
      }
      return std::string();
    });
  }
}

std::string DataSet::reference() const {
  return name_.scope == mms::Scope::kDomain ? name_.domain + '/' + name_.item : '@' + name_.item;
}

mms::Name DataSet::name_in(std::string reference) {
  std::ranges::replace(reference, '.', '$');
  if (reference.starts_with('@')) {
    return {mms::Scope::kAssociation, "", reference.substr(1)};
  }
  const size_t slash = reference.find('/');
  return {mms::Scope::kDomain, reference.substr(0, slash), reference.substr(slash + 1)};
}

}  // namespace sagitta::iec61850
