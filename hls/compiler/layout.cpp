#include "hls/compiler/layout.hpp"

#include <llvm/BinaryFormat/Dwarf.h>
#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/GetElementPtrTypeIterator.h>
#include <llvm/IR/GlobalVariable.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/Operator.h>

#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc {
namespace {

// The one integer type that `type` is made of, if there is just one.
llvm::Type* sole_integer(llvm::Type& type) {
  if (type.isIntegerTy()) {
    return &type;
  }
  llvm::Type* sole = nullptr;
  for (llvm::Type* part : type.subtypes()) {
    llvm::Type* integer = sole_integer(*part);
    if (integer == nullptr || (sole != nullptr && integer != sole)) {
      return nullptr;
    }
    sole = integer;
  }
  return sole;
}

std::optional<Scalar> scalar_in_array(const llvm::DataLayout& layout, llvm::Type& element,
                                      uint64_t elements, uint64_t offset) {
  const uint64_t element_bytes = layout.getTypeAllocSize(&element);
  auto scalar = scalar_at(layout, element, offset % element_bytes);
  if (scalar) {
    scalar->dimensions.push_back({element_bytes, elements, scalar->depth});
    scalar->word += offset / element_bytes * scalar->depth;
    scalar->depth *= elements;
  }
  return scalar;
}

const llvm::DIVariable* variable_of(const llvm::Value& object) {
  if (const auto* global = llvm::dyn_cast<llvm::GlobalVariable>(&object)) {
    llvm::SmallVector<llvm::DIGlobalVariableExpression*> expressions;
    global->getDebugInfo(expressions);
    return expressions.empty() ? nullptr : expressions.front()->getVariable();
  }
  return nullptr;
}

// Descends to the integer at `bit`, appending the names of the members on the way.
void append_members(const llvm::DIType* type, uint64_t bit, std::string& name) {
  if (const auto* alias = llvm::dyn_cast_or_null<llvm::DIDerivedType>(type)) {
    append_members(alias->getBaseType(), bit, name);
    return;
  }
  const auto* composite = llvm::dyn_cast_or_null<llvm::DICompositeType>(type);
  if (composite == nullptr) {
    return;
  }
  if (composite->getTag() == llvm::dwarf::DW_TAG_array_type) {
    append_members(composite->getBaseType(), bit, name);
    return;
  }
  for (const llvm::DINode* node : composite->getElements()) {
    const auto* member = llvm::dyn_cast<llvm::DIDerivedType>(node);
    if (member != nullptr && bit - member->getOffsetInBits() < member->getSizeInBits()) {
      name += "_" + member->getName().rtrim('_').str();
      append_members(member->getBaseType(), bit - member->getOffsetInBits(), name);
      return;
    }
  }
}

}  // namespace

Address resolve(llvm::Value& pointer, const llvm::Instruction& user) {
  if (llvm::isa<llvm::GlobalVariable, llvm::AllocaInst, llvm::Argument>(pointer)) {
    return {&pointer, 0, {}};
  }
  auto* step = llvm::dyn_cast<llvm::GEPOperator>(&pointer);
  if (step == nullptr) {
    throw Refusal(user,
                  "a pointer that is chosen or moved at run time is not supported; "
                  "index the array instead");
  }
  const llvm::DataLayout& layout = user.getDataLayout();
  Address address = resolve(*step->getPointerOperand(), user);
  for (auto at = llvm::gep_type_begin(step); at != llvm::gep_type_end(step); ++at) {
    const auto* constant = llvm::dyn_cast<llvm::ConstantInt>(at.getOperand());
    if (constant == nullptr) {
      address.terms.push_back({at.getOperand(), at.getSequentialElementStride(layout)});
    } else if (constant->isNegative()) {
      throw Refusal(user, "a negative offset from a pointer is not supported");
    } else if (llvm::StructType* structure = at.getStructTypeOrNull()) {
      const auto field = static_cast<unsigned>(constant->getZExtValue());
      address.offset += layout.getStructLayout(structure)->getElementOffset(field);
    } else {
      address.offset += constant->getZExtValue() * at.getSequentialElementStride(layout);
    }
  }
  return address;
}

uint64_t Scalar::bytes() const {
  return (type->getBitWidth() + 7) / 8;
}

uint64_t Scalar::offset_of(uint64_t any_word) const {
  uint64_t offset = member;
  for (const Dimension& dimension : dimensions) {
    offset += any_word / dimension.element_words % dimension.elements * dimension.element_bytes;
  }
  return offset;
}

std::optional<uint64_t> Scalar::words_in(uint64_t scale) const {
  for (auto dimension = dimensions.rbegin(); dimension != dimensions.rend(); ++dimension) {
    const uint64_t elements = scale / dimension->element_bytes;
    if (scale % dimension->element_bytes == 0 && elements <= dimension->elements) {
      return elements * dimension->element_words;
    }
  }
  return std::nullopt;
}

std::optional<Scalar> scalar_at(const llvm::DataLayout& layout, llvm::Type& type, uint64_t offset) {
  const uint64_t size = layout.getTypeAllocSize(&type);
  if (offset >= size) {
    return std::nullopt;
  }
  if (auto* integer = llvm::dyn_cast<llvm::IntegerType>(&type)) {
    Scalar scalar;
    scalar.type = integer;
    return scalar;
  }
  if (auto* array = llvm::dyn_cast<llvm::ArrayType>(&type)) {
    return scalar_in_array(layout, *array->getElementType(), array->getNumElements(), offset);
  }
  auto* structure = llvm::dyn_cast<llvm::StructType>(&type);
  if (structure == nullptr || structure->getNumElements() == 0) {
    return std::nullopt;
  }
  // Clang gives an array whose initialiser ends in zeros the type of a nameless packed struct.
  llvm::Type* integer = sole_integer(type);
  if (structure->isLiteral() && structure->isPacked() && integer != nullptr) {
    return scalar_in_array(layout, *integer, size / layout.getTypeAllocSize(integer), offset);
  }
  const llvm::StructLayout* fields = layout.getStructLayout(structure);
  const unsigned field = fields->getElementContainingOffset(offset);
  const uint64_t start = fields->getElementOffset(field);
  auto scalar = scalar_at(layout, *structure->getElementType(field), offset - start);
  if (scalar) {
    scalar->member += start;
  }
  return scalar;
}

std::string member_name(const llvm::Value& object, uint64_t offset) {
  const llvm::DIVariable* variable = variable_of(object);
  if (variable == nullptr) {
    return object.getName().ltrim("_.").split('.').first.str();
  }
  std::string name = variable->getName().str();
  append_members(variable->getType(), 8 * offset, name);
  return name;
}

}  // namespace sagitta::hlsc
