#include "host/formats/csv/channel_columns.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/csv/named_levels.hpp"
#include "host/formats/recording/channel_names.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {
namespace {

// SCPI instruments write 9.9e37 for a value beyond their range.
constexpr double kOverRangeNumber = 9e37;

// The unit in the column's first cell that has one, or in the cells of the next column.
std::string unit_in_cells(const Table& table, size_t column) {
  for (const Cells& row : table.rows) {
    if (const std::string_view unit = split_quantity(row[column]).unit; !unit.empty()) {
      return std::string(unit);
    }
  }
  const auto has_same_unit = [&](const Cells& row) {
    return row[column + 1] == table.rows.front()[column + 1];
  };
  const bool unit_follows = column + 1 < table.columns &&
                            unit_named(table.rows.front()[column + 1]).is_electrical() &&
                            std::ranges::all_of(table.rows, has_same_unit);
  return unit_follows ? table.rows.front()[column + 1] : "";
}

// The preamble lists a value for each channel in turn, or puts it above the channel's column.
std::string stated_for(const std::vector<Preamble::Value>& values,
                       const std::vector<ChannelColumn*>& channels, size_t index) {
  if (values.size() == channels.size()) {
    return values[index].text;
  }
  const auto above = std::ranges::find(values, channels[index]->column, &Preamble::Value::column);
  return above != values.end() ? above->text : "";
}

// The units of channels that the preamble gives, also as "CH1:V CH2:A".
std::vector<Preamble::Value> stated_units(const Preamble& preamble) {
  std::vector<Preamble::Value> units;
  for (const Preamble::Value& value : preamble.values(Preamble::Key::kUnit)) {
    const bool is_list = std::ranges::count(value.text, ':') > 1;
    for (const std::string_view entry : split(value.text, is_list ? ' ' : '\n')) {
      units.push_back({std::string(trim(entry.substr(entry.find(':') + 1))), value.column, ""});
    }
  }
  std::erase_if(units, [](const Preamble::Value& unit) {
    return !unit_named(unit.text).is_electrical() && !is_per_unit(unit.text) &&
           (!is_foreign_unit(unit.text) || time_unit(unit.text));
  });
  return units;
}

void apply_preamble(const Preamble& preamble, const std::vector<ChannelColumn*>& channels) {
  const std::vector<Preamble::Value> units = stated_units(preamble);
  const std::vector<Preamble::Value> names = preamble.values(Preamble::Key::kChannelName);
  for (size_t index = 0; index < channels.size(); ++index) {
    AnalogChannel& channel = channels[index]->channel;
    if (channel.name.empty()) {
      channel.name = stated_for(names, channels, index);
    }
    if (channel.unit.empty()) {
      channel.unit = stated_for(units, channels, index);
    }
    // A single unit holds for every channel whose name does not tell otherwise.
    if (channel.unit.empty() && units.size() == 1) {
      const ChannelKind named = kind_of_name(channel.name);
      const bool agrees = named == ChannelKind::kOther || named == unit_named(units[0].text).kind;
      channel.unit = agrees ? units[0].text : "";
    }
    if (const std::optional<double> volts = preamble.number(Preamble::Key::kNominalVoltage)) {
      channel.stated_nominal = *volts / unit_named(channel.unit).factor;
    }
  }
}

// The name without its "min" or "max", if it has that word.
std::optional<std::string> name_without(const std::string& name, std::string_view extreme) {
  const size_t start = to_lower(name).rfind(extreme);
  if (start == std::string::npos) {
    return std::nullopt;
  }
  std::string rest = name;
  rest.erase(start, extreme.size() + (to_lower(name).find("imum", start) == start + 3 ? 4 : 0));
  const size_t first = rest.find_first_not_of(" _-()");
  if (first == std::string::npos) {
    return "";
  }
  return rest.substr(first, rest.find_last_not_of(" _-()") + 1 - first);
}

// An oscilloscope in peak-detect mode writes two columns for each channel. Returns how many pairs
// have become one channel each.
size_t join_extremes(std::vector<ChannelColumn>& columns) {
  std::vector<ChannelColumn> joined;
  for (ChannelColumn& next : columns) {
    std::optional<std::string> name;
    for (const auto& [one, other] : {std::pair("min", "max"), std::pair("max", "min")}) {
      const std::optional<std::string> own = name_without(next.channel.name, one);
      if (own && !joined.empty() && own == name_without(joined.back().channel.name, other)) {
        name = own;
      }
    }
    if (name && !joined.back().partner && joined.back().channel.unit == next.channel.unit) {
      joined.back().channel.name = *name;
      joined.back().partner = next.column;
    } else {
      joined.push_back(std::move(next));
    }
  }
  const size_t pairs = columns.size() - joined.size();
  columns = std::move(joined);
  return pairs;
}

// Such as "Ua (x1000 V)" or "Ua/10^3 V". A probe's "x10" is usually in the numbers already.
void warn_of_factors(const std::vector<ChannelColumn*>& channels,
                     std::vector<std::string>& warnings) {
  constexpr std::array<std::string_view, 9> kFactors{"x1000", "x 1000", "×1000", "× 1000", "*1000",
                                                     "/1000", "10^",    "1e3",   "1e-3"};
  for (const ChannelColumn* column : channels) {
    const std::string name = to_lower(column->channel.name);
    if (std::ranges::any_of(kFactors,
                            [&](auto factor) { return name.find(factor) != std::string::npos; })) {
      warnings.push_back(
          fmt::format("the factor in {} is not applied; if the numbers do not include it, name "
                      "their unit, as in \"Ua [kV]\"",
                      quote(column->channel.name)));
      return;
    }
  }
}

double read_cell(const AnalogChannel& channel, const Fields& row, size_t column, char decimal_mark,
                 const TableReader& reader) {
  if (const std::optional<double> value = row.number(column, decimal_mark)) {
    return std::abs(*value) < kOverRangeNumber ? *value : INFINITY;
  }
  const std::string_view cell = row.text(column);
  if (says_over_range(cell)) {
    return INFINITY;
  }
  if (says_missing(cell)) {
    return NAN;
  }
  const Quantity quantity = split_quantity(cell);
  const std::optional<double> value = parse_written_number(quantity.number, decimal_mark);
  const Unit own = unit_named(quantity.unit);
  const Unit wanted = unit_named(channel.unit);
  if (!value || own.kind != wanted.kind || !own.is_electrical()) {
    throw InputError("{}: field {}: expected a number for a sample{}, found {}", reader.place(),
                     column + 1, value ? " in the unit of its column" : "", quote(to_utf8(cell)));
  }
  return *value * own.factor / wanted.factor;
}

}  // namespace

std::vector<ChannelColumn> find_channel_columns(const Table& table,
                                                const std::vector<Heading>& headings,
                                                const TimeColumns& time,
                                                std::vector<std::string>& warnings) {
  std::vector<ChannelColumn> columns;
  for (size_t column = 0; column < table.columns; ++column) {
    const Heading& heading = headings[column];
    // A column without data keeps its number among the channels only if it has a name.
    const bool is_blank = !table.holds_data[column] && (heading.name.empty() || column == 0);
    if (time.include(column) || is_blank) {
      continue;
    }
    AnalogChannel channel{.name = heading.name, .phase = "", .unit = heading.unit};
    if (!table.holds_data[column]) {
      // Remarks must not be assumed to be a voltage, nor an unused input make every row a gap.
      if (meaning_of(channel).kind != ChannelKind::kOther) {
        warnings.push_back(fmt::format("{} has no numbers in its first {} rows, and is left out",
                                       quote(channel.name), table.rows.size()));
      }
      channel.unit = "text";
    } else if (channel.unit.empty()) {
      channel.unit = unit_in_cells(table, column);
    }
    columns.push_back({channel, column});
  }
  if (join_extremes(columns) > 0) {
    warnings.emplace_back(
        "each row has a minimum and a maximum; their mean is analysed, so fast transients are "
        "lost");
  }
  std::vector<ChannelColumn*> with_data;
  for (ChannelColumn& column : columns) {
    if (table.holds_data[column.column]) {
      with_data.push_back(&column);
    }
  }
  apply_preamble(table.preamble, with_data);
  check_named_levels(table, headings, with_data, warnings);
  warn_of_factors(with_data, warnings);
  const auto has_no_unit = [](const ChannelColumn* column) {
    return column->channel.unit.empty();
  };
  if (table.remark_on_units && std::ranges::any_of(with_data, has_no_unit)) {
    warnings.push_back(fmt::format(
        "the title {} is not applied, and columns without a unit are taken for volts and amperes; "
        "name the unit in their headings, as in \"Ua [kV]\"",
        quote(*table.remark_on_units)));
  }
  return columns;
}

double read_sample(const ChannelColumn& source, const Fields& row, char decimal_mark,
                   const TableReader& reader) {
  const double value = read_cell(source.channel, row, source.column, decimal_mark, reader);
  if (!source.partner) {
    return value;
  }
  return (value + read_cell(source.channel, row, *source.partner, decimal_mark, reader)) / 2;
}

}  // namespace sagitta::recording::csv
