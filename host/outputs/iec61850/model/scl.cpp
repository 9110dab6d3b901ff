// The model as an ICD file. Constants are the default values of its types.
#include <fmt/format.h>

#include <algorithm>

#include "host/base/text.hpp"
#include "host/base/version.hpp"
#include "host/outputs/iec61850/mms/server.hpp"
#include "host/outputs/iec61850/model/basic_types.hpp"

namespace sagitta::iec61850 {
namespace {

// The type templates of one kind of element. Equal templates are written once.
class Types {
 public:
  explicit Types(std::string_view element) : element_(element) {}

  // Returns its id.
  std::string add(std::string_view stem, const std::string& attributes, const std::string& body) {
    const auto [known, is_new] = ids_.try_emplace(attributes + body);
    if (is_new) {
      known->second = fmt::format("Sagitta_{}_{}", stem, ids_.size());
      text_ += fmt::format("    <{0} id=\"{1}\"{2}>\n{3}    </{0}>\n", element_, known->second,
                           attributes, body);
    }
    return known->second;
  }

  const std::string& text() const { return text_; }

 private:
  std::string_view element_;
  std::map<std::string, std::string> ids_;
  std::string text_;
};

std::string value_text(const Attribute& attribute) {
  const auto* number = std::get_if<double>(&attribute.constant);
  if (number == nullptr) {
    return escape_html(std::get<std::string>(attribute.constant));
  }
  if (attribute.enumeration == nullptr) {
    return fmt::format("{:.9g}", *number);
  }
  const auto& literals = attribute.enumeration->literals;
  return std::string(
      std::ranges::find(literals, *number, &std::pair<int, std::string_view>::first)->second);
}

std::string_view triggers_of(const Attribute& attribute) {
  if (attribute.role == Role::kQuality) {
    return R"( qchg="true")";
  }
  if (attribute.role == Role::kTime) {
    return "";
  }
  if (attribute.constraint == "MX") {
    return R"( dchg="true" dupd="true")";
  }
  const bool can_change =
      attribute.constraint == "ST" || attribute.constraint == "CF" || attribute.constraint == "SP";
  return can_change ? R"( dchg="true")" : "";
}

class Templates {
 public:
  std::string add(const Node& node) {
    std::string body;
    for (const Object& object : node.objects) {
      body += fmt::format("      <DO name=\"{}\" type=\"{}\"/>\n", object.name, add(object));
    }
    return nodes_.add(node.node_class, fmt::format(R"( lnClass="{}")", node.node_class), body);
  }

  std::string text() const {
    return nodes_.text() + objects_.text() + structures_.text() + enumerations_.text();
  }

 private:
  std::string add(const Object& object) {
    std::string body;
    for (const Object& part : object.objects) {
      body += fmt::format("      <SDO name=\"{}\" type=\"{}\"{}/>\n", part.name, add(part),
                          part.count > 0 ? fmt::format(R"( count="{}")", part.count) : "");
    }
    for (const Attribute& attribute : object.attributes) {
      body += line_of(attribute, "DA",
                      fmt::format(R"( fc="{}"{})", attribute.constraint, triggers_of(attribute)));
    }
    return objects_.add(object.data_class, fmt::format(R"( cdc="{}")", object.data_class), body);
  }

  std::string type_of_parts(const Attribute& attribute) {
    std::string body;
    if (attribute.enumeration != nullptr) {
      for (const auto& [number, literal] : attribute.enumeration->literals) {
        body += fmt::format("      <EnumVal ord=\"{}\">{}</EnumVal>\n", number, literal);
      }
      return enumerations_.add(attribute.enumeration->name, "", body);
    }
    for (const Attribute& part : attribute.parts) {
      body += line_of(part, "BDA", "");
    }
    return structures_.add(attribute.name, "", body);
  }

  std::string line_of(const Attribute& attribute, std::string_view element,
                      const std::string& more) {
    std::string line = fmt::format(R"(      <{} name="{}" bType="{}"{})", element, attribute.name,
                                   type_of(attribute.type).name, more);
    if (attribute.type == Basic::kStruct || attribute.type == Basic::kEnum) {
      line += fmt::format(R"( type="{}")", type_of_parts(attribute));
    }
    if (std::holds_alternative<std::monostate>(attribute.constant)) {
      return line + "/>\n";
    }
    return fmt::format("{} valKind=\"{}\"><Val>{}</Val></{}>\n", line,
                       attribute.role == Role::kDeadband ? "Set" : "RO", value_text(attribute),
                       element);
  }

  Types nodes_{"LNodeType"};
  Types objects_{"DOType"};
  Types structures_{"DAType"};
  Types enumerations_{"EnumType"};
};

std::string data_set_text(const DataSetPlan& plan) {
  std::string text = fmt::format("            <DataSet name=\"{}\">\n", plan.name);
  for (const auto& [node, constraint, object, attribute] : plan.members) {
    text += fmt::format(
        R"(              <FCDA ldInst="{}" prefix="{}" lnClass="{}"{} doName="{}"{} fc="{}"/>)"
        "\n",
        Model::kLogicalDevice, node->prefix, node->node_class,
        node->instance.empty() ? "" : fmt::format(R"( lnInst="{}")", node->instance), object,
        attribute.empty() ? "" : fmt::format(R"( daName="{}")", attribute), constraint);
  }
  return text + "            </DataSet>\n";
}

std::string flags_text(unsigned bits, std::initializer_list<std::string_view> names) {
  std::string text;
  for (const std::string_view name : names) {
    bits >>= 1;
    text += fmt::format(R"( {}="{}")", name, (bits & 1) != 0);
  }
  return text;
}

std::string report_text(const ReportPlan& plan) {
  return fmt::format(
      R"(            <ReportControl name="{}" datSet="{}" confRev="1" buffered="{}" bufTime="0" intgPd="0">
              <TrgOps{}/>
              <OptFields{}/>
              <RptEnabled max="{}"/>
            </ReportControl>
)",
      plan.name(), plan.data_set, plan.is_buffered,
      flags_text(ReportPlan::kTriggers, {"dchg", "qchg", "dupd", "period", "gi"}),
      flags_text(plan.fields(), {"seqNum", "timeStamp", "reasonCode", "dataSet", "dataRef",
                                 "bufOvfl", "entryID", "configRef"}),
      ReportPlan::kInstances);
}

std::string nodes_text(const Model& model, Templates& templates) {
  const Node& zero = model.nodes.front();
  std::string text = fmt::format("          <LN0 lnClass=\"LLN0\" inst=\"\" lnType=\"{}\">\n",
                                 templates.add(zero));
  for (const DataSetPlan& plan : model.data_sets) {
    text += data_set_text(plan);
  }
  for (const ReportPlan& plan : model.reports) {
    text += report_text(plan);
  }
  for (const GoosePlan& plan : model.goose) {
    text += fmt::format(
        "            <GSEControl name=\"{}\" datSet=\"{}\" confRev=\"{}\" type=\"GOOSE\" "
        "appID=\"{}\"/>\n",
        plan.name, plan.data_set, GoosePlan::kRevision, plan.id);
  }
  text += "          </LN0>\n";
  for (const Node& node : std::span(model.nodes).subspan(1)) {
    text += fmt::format(
        R"(          <LN prefix="{}" lnClass="{}" inst="{}" lnType="{}" desc="{}"/>)"
        "\n",
        node.prefix, node.node_class, node.instance, templates.add(node), node.description);
  }
  return text;
}

std::string goose_text(const GoosePlan& plan) {
  const GooseLink& link = plan.link;
  return fmt::format(
      R"(        <GSE ldInst="{}" cbName="{}">
          <Address>
            <P type="MAC-Address">{:02X}</P>
            <P type="APPID">{:04X}</P>
            <P type="VLAN-ID">{:03X}</P>
            <P type="VLAN-PRIORITY">{}</P>
          </Address>
          <MinTime unit="s" multiplier="m">{}</MinTime>
          <MaxTime unit="s" multiplier="m">{}</MaxTime>
        </GSE>
)",
      Model::kLogicalDevice, plan.name,
      fmt::join(std::vector<uint8_t>(link.destination.begin(), link.destination.end()), "-"),
      link.appid, link.vlan, link.priority, link.shortest_ms, link.longest_ms);
}

// The server takes any selectors, and these are the usual ones. An address that is not fixed is
// left for the engineering tool to fill in.
std::string addresses_text(const Model& model, const NetworkSettings& network) {
  const std::string bytes = big_endian(~uint64_t{0} << (32 - network.prefix4), 4);
  const std::vector<uint8_t> mask(bytes.begin(), bytes.end());
  std::string text =
      fmt::format(R"(        <Address>
          <P type="IP">{}</P>
          <P type="IP-SUBNET">{}</P>
          <P type="OSI-PSEL">00000001</P>
          <P type="OSI-SSEL">0001</P>
          <P type="OSI-TSEL">0001</P>
        </Address>
)",
                  network.address4.empty() ? "0.0.0.0" : network.address4, fmt::join(mask, "."));
  for (const GoosePlan& plan : model.goose) {
    text += goose_text(plan);
  }
  return text;
}

constexpr std::string_view kDocument = R"(<?xml version="1.0" encoding="UTF-8"?>
<SCL xmlns="http://www.iec.ch/61850/2003/SCL" version="2007" revision="B" release="4">
  <Header id="{name}" toolID="{model} {version}" nameStructure="IEDName"/>
  <Communication>
    <SubNetwork name="StationBus" type="8-MMS">
      <ConnectedAP iedName="{name}" apName="AP1">
{addresses}      </ConnectedAP>
    </SubNetwork>
  </Communication>
  <IED name="{name}" type="{model}" manufacturer="{vendor}" configVersion="{wiring}" originalSclVersion="2007" originalSclRevision="B" originalSclRelease="4">
    <Services>
      <DynAssociation max="{clients}"/>
      <GetDirectory/>
      <GetDataObjectDefinition/>
      <DataObjectDirectory/>
      <GetDataSetValue/>
      <DataSetDirectory/>
      <ConfDataSet max="{fixed_sets}" maxAttributes="{members}" modify="false"/>
      <DynDataSet max="{data_sets}" maxAttributes="{members}"/>
      <ReadWrite/>
      <ConfReportControl max="{report_blocks}" bufMode="both" bufConf="false"/>
      <GetCBValues/>
      <ReportSettings cbName="Fix" datSet="Dyn" rptID="Dyn" optFields="Dyn" bufTime="Dyn" trgOps="Dyn" intgPd="Dyn" resvTms="true"/>
      <GSESettings cbName="Fix" datSet="Fix" appID="Fix"/>
      <GOOSE max="{goose_blocks}"/>
      <FileHandling/>
    </Services>
    <AccessPoint name="AP1">
      <Server>
        <Authentication none="true" password="true"/>
        <LDevice inst="{device}">
{nodes}        </LDevice>
      </Server>
    </AccessPoint>
  </IED>
  <DataTypeTemplates>
{templates}  </DataTypeTemplates>
</SCL>
)";

}  // namespace

std::string describe_in_scl(const Model& model, const NetworkSettings& network) {
  using fmt::arg;
  Templates templates;
  const std::string nodes = nodes_text(model, templates);
  return fmt::format(
      fmt::runtime(kDocument), arg("name", model.design.ied_name), arg("model", mms::kModel),
      arg("version", kProgramVersion), arg("vendor", mms::kVendor),
      arg("wiring", wiring_name(model.design.grid.wiring)), arg("clients", Model::kMostClients),
      arg("data_sets", Model::kMostDataSets), arg("members", Model::kMostMembers),
      arg("device", Model::kLogicalDevice), arg("addresses", addresses_text(model, network)),
      arg("fixed_sets", model.data_sets.size()),
      arg("report_blocks", model.reports.size() * ReportPlan::kInstances),
      arg("goose_blocks", model.goose.size()), arg("nodes", nodes),
      arg("templates", templates.text()));
}

}  // namespace sagitta::iec61850
