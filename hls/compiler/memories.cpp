#include "hls/compiler/memories.hpp"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/IntrinsicInst.h>

#include <algorithm>

#include "hls/compiler/layout.hpp"
#include "hls/compiler/passes.hpp"
#include "hls/compiler/refusal.hpp"
#include "hls/compiler/storage.hpp"

namespace sagitta::hlsc {
namespace {

// Copies and fills are unrolled, a state for each word.
constexpr uint64_t kLargestCopyBytes = 1024;

// The part of one scalar that an access covers.
struct Piece {
  Scalar scalar;
  uint64_t in_access;  // Byte offsets
  uint64_t in_scalar;
  uint64_t bytes;
};

llvm::Type& type_of_object(llvm::Value& object, const llvm::Instruction& user) {
  if (auto* local = llvm::dyn_cast<llvm::AllocaInst>(&object)) {
    return *local->getAllocatedType();
  }
  if (auto* global = llvm::dyn_cast<llvm::GlobalVariable>(&object)) {
    if (!global->hasInitializer()) {
      throw Refusal(user, "'" + global->getName().str() + "' is defined in another file");
    }
    return *global->getValueType();
  }
  const uint64_t bytes = llvm::cast<llvm::Argument>(object).getDereferenceableBytes();
  if (bytes == 0 || bytes % 4 != 0) {
    throw Refusal(user,
                  "pass '" + object.getName().str() + "' as a reference to whole 32-bit words");
  }
  return *llvm::ArrayType::get(llvm::Type::getInt32Ty(user.getContext()), bytes / 4);
}

// Rewrites loads, stores, copies and fills, of any width and alignment, as accesses to scalars.
class AccessLowering {
 public:
  AccessLowering(Storage& storage, llvm::Instruction& access)
      : storage_(storage), access_(access), builder_(&access) {}

  void lower() {
    if (auto* load = llvm::dyn_cast<llvm::LoadInst>(&access_)) {
      const Address from = resolve(*load->getPointerOperand(), access_);
      load->replaceAllUsesWith(read_value(from, *load->getType()));
    } else if (auto* store = llvm::dyn_cast<llvm::StoreInst>(&access_)) {
      write(resolve(*store->getPointerOperand(), access_), *store->getValueOperand());
    } else {
      copy_or_fill(llvm::cast<llvm::MemIntrinsic>(access_));
    }
    access_.eraseFromParent();
  }

 private:
  std::vector<Piece> pieces_of(const Address& address, uint64_t bytes) const {
    llvm::Type& type = type_of_object(*address.object, access_);
    const llvm::DataLayout& layout = access_.getDataLayout();
    if (address.offset + bytes > layout.getTypeAllocSize(&type)) {
      throw Refusal(access_, "this access lies outside its object");
    }
    std::vector<Piece> pieces;
    for (uint64_t done = 0; done < bytes;) {
      const auto scalar = scalar_at(layout, type, address.offset + done);
      if (!scalar) {
        ++done;
        continue;
      }
      const uint64_t in_scalar = address.offset + done - scalar->offset_of(scalar->word);
      const uint64_t covered = std::min(scalar->bytes() - in_scalar, bytes - done);
      pieces.push_back({*scalar, done, in_scalar, covered});
      done += covered;
    }
    return pieces;
  }

  uint64_t bytes_in(llvm::Type& type) const {
    if (!type.isIntegerTy()) {
      throw Refusal(access_, "only integers can be kept in memory");
    }
    return access_.getDataLayout().getTypeStoreSize(&type);
  }

  // `piece_bytes` bytes of `value` from byte `from`, moved to byte `to` of a `type`.
  llvm::Value* move_bytes(llvm::Value* value, uint64_t from, uint64_t piece_bytes, llvm::Type* type,
                          uint64_t to) {
    llvm::Value* low = builder_.CreateLShr(value, 8 * from);
    llvm::Value* piece = builder_.CreateZExtOrTrunc(low, builder_.getIntNTy(8 * piece_bytes));
    return builder_.CreateShl(builder_.CreateZExtOrTrunc(piece, type), 8 * to);
  }

  // Clang returns a struct of 9 to 16 bytes as a pair of integers.
  llvm::Value* read_value(const Address& address, llvm::Type& type) {
    auto* pair = llvm::dyn_cast<llvm::StructType>(&type);
    if (pair == nullptr) {
      return read(address, type);
    }
    llvm::Value* value = llvm::PoisonValue::get(pair);
    for (unsigned field = 0; field < pair->getNumElements(); ++field) {
      Address part = address;
      part.offset += access_.getDataLayout().getStructLayout(pair)->getElementOffset(field);
      value = builder_.CreateInsertValue(value, read(part, *pair->getElementType(field)), field);
    }
    return value;
  }

  llvm::Value* read(const Address& address, llvm::Type& type) {
    llvm::Value* value = llvm::Constant::getNullValue(&type);
    for (const Piece& piece : pieces_of(address, bytes_in(type))) {
      llvm::Value* word = storage_.read(builder_, address, piece.scalar);
      value = builder_.CreateOr(
          move_bytes(word, piece.in_scalar, piece.bytes, &type, piece.in_access), value);
    }
    return value;
  }

  void write(const Address& address, llvm::Value& value) {
    for (const Piece& piece : pieces_of(address, bytes_in(*value.getType()))) {
      llvm::IntegerType* type = piece.scalar.type;
      llvm::Value* word = move_bytes(&value, piece.in_access, piece.bytes, type, piece.in_scalar);
      if (piece.bytes < piece.scalar.bytes()) {
        const auto replaced = llvm::APInt::getBitsSet(type->getBitWidth(), 8 * piece.in_scalar,
                                                      8 * (piece.in_scalar + piece.bytes));
        llvm::Value* old = storage_.read(builder_, address, piece.scalar);
        word = builder_.CreateOr(builder_.CreateAnd(old, ~replaced), word);
      }
      storage_.write(builder_, address, piece.scalar, word);
    }
  }

  void copy_or_fill(llvm::MemIntrinsic& call) {
    const auto* length = llvm::dyn_cast<llvm::ConstantInt>(call.getLength());
    if (length == nullptr || length->getZExtValue() > kLargestCopyBytes) {
      throw Refusal(call, "a copy or fill needs a constant size of at most " +
                              std::to_string(kLargestCopyBytes) + " bytes; write a loop");
    }
    const Address destination = resolve(*call.getRawDest(), call);
    for (const Piece& piece : pieces_of(destination, length->getZExtValue())) {
      llvm::IntegerType* type = builder_.getIntNTy(8 * piece.bytes);
      llvm::Value* value = nullptr;
      if (auto* fill = llvm::dyn_cast<llvm::MemSetInst>(&call)) {
        const auto spread = llvm::APInt::getSplat(type->getBitWidth(), llvm::APInt(8, 1));
        value = builder_.CreateMul(builder_.CreateZExt(fill->getValue(), type),
                                   builder_.getInt(spread));
      } else {
        Address from = resolve(*llvm::cast<llvm::MemCpyInst>(call).getRawSource(), call);
        from.offset += piece.in_access;
        value = read(from, *type);
      }
      Address to = destination;
      to.offset += piece.in_access;
      write(to, *value);
    }
  }

  Storage& storage_;
  llvm::Instruction& access_;
  llvm::IRBuilder<> builder_;
};

// Returns the block that runs once.
llvm::BasicBlock& make_free_running(llvm::Function& top) {
  llvm::BasicBlock* body = &top.getEntryBlock();
  auto* reset = llvm::BasicBlock::Create(top.getContext(), "reset", &top, body);
  llvm::IRBuilder<>(reset).CreateBr(body);
  for (llvm::Instruction* instruction : instructions_of(top)) {
    if (llvm::isa<llvm::ReturnInst>(instruction)) {
      llvm::IRBuilder<>(instruction).CreateBr(body);
      instruction->eraseFromParent();
    }
  }
  return *reset;
}

unsigned widest_word(const Memory& memory, const Widths& widths) {
  unsigned widest = 1;
  for (const int64_t word : memory.contents) {
    widest = std::max(widest, llvm::APInt(64, word, /*isSigned=*/true).getSignificantBits());
  }
  for (const llvm::User* store : memory.store->users()) {
    widest = std::max(widest, width_of(widths, *store->getOperand(kWordOperand)));
  }
  return widest;
}

// Spells the new width out in the IR, where LLVM's analyses can see it.
void sign_extend_loads(const Memory& memory) {
  for (llvm::User* user : memory.load->users()) {
    auto* load = llvm::cast<llvm::Instruction>(user);
    llvm::IRBuilder<> builder(load->getNextNode());
    llvm::Value* narrow = builder.CreateTrunc(load, builder.getIntNTy(memory.width));
    load->replaceUsesWithIf(builder.CreateSExt(narrow, load->getType()),
                            [narrow](const llvm::Use& use) { return use.getUser() != narrow; });
  }
}

}  // namespace

void lower_memory(Kernel& kernel) {
  const std::vector<llvm::Instruction*> original = instructions_of(*kernel.top);
  std::vector<llvm::Instruction*> accesses;
  std::ranges::copy_if(original, std::back_inserter(accesses), [](const llvm::Instruction* at) {
    return llvm::isa<llvm::LoadInst, llvm::StoreInst, llvm::MemIntrinsic>(at);
  });

  Storage storage(kernel, make_free_running(*kernel.top));
  for (llvm::Instruction* access : accesses) {
    AccessLowering(storage, *access).lower();
  }
  storage.initialise_statics();
}

Widths find_widths(const Kernel& kernel) {
  Widths widths = find_widths(*kernel.top);
  for (auto& [value, width] : widths) {
    if (const Memory* memory = kernel.loaded_by(*value)) {
      width = std::min(width, memory->width);
    } else if (const StreamPort* stream = kernel.stream_of(*value)) {
      width = std::min(width, stream->width);
    }
  }
  return widths;
}

bool drop_unread_memories(Kernel& kernel) {
  bool dropped = false;
  for (const Memory& memory : kernel.memories) {
    while (memory.load->use_empty() && !memory.store->use_empty()) {
      llvm::cast<llvm::Instruction>(memory.store->user_back())->eraseFromParent();
      dropped = true;
    }
  }
  return dropped;
}

void narrow_memories(Kernel& kernel) {
  // One memory's words are often another's, so narrowing one can narrow the next.
  for (bool changed = true; changed;) {
    changed = false;
    const Widths widths = find_widths(*kernel.top);
    for (Memory& memory : kernel.memories) {
      const unsigned widest = widest_word(memory, widths);
      if (memory.kind != Memory::Kind::kWires && widest < memory.width) {
        memory.width = widest;
        sign_extend_loads(memory);
        changed = true;
      }
    }
  }
}

}  // namespace sagitta::hlsc
