#pragma once

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/TargetMachine.h>
#include <llvm/Config/llvm-config.h>

/* LLVM's C API, without the prefix: tl_llvm.BuildRet is LLVMBuildRet. The library is loaded when it
 * is first needed, since linking it would add tens of milliseconds to every start. */

/* clang-format off */
#if LLVM_VERSION_MAJOR >= 21
#define TL_LLVM_CONTEXT_FUNCTIONS(X) \
    X(ContextCreate) X(OrcCreateNewThreadSafeContextFromLLVMContext)
#else
#define TL_LLVM_CONTEXT_FUNCTIONS(X) \
    X(OrcCreateNewThreadSafeContext) X(OrcThreadSafeContextGetContext)
#endif

#define TL_LLVM_FUNCTIONS(X) TL_LLVM_CONTEXT_FUNCTIONS(X) \
    X(AddAttributeAtIndex) X(AddFunction) X(AddIncoming) X(AppendBasicBlockInContext) \
    X(BuildArrayAlloca) X(BuildBinOp) X(BuildBitCast) X(BuildBr) X(BuildCall2) X(BuildCast) \
    X(BuildCondBr) X(BuildExtractElement) X(BuildFCmp) X(BuildFNeg) X(BuildGEP2) X(BuildICmp) \
    X(BuildInsertElement) X(BuildIntToPtr) X(BuildLoad2) X(BuildNot) X(BuildPhi) X(BuildRet) \
    X(BuildRetVoid) X(BuildSelect) X(BuildShuffleVector) X(BuildStore) X(ConstAllOnes) \
    X(ConstInt) X(ConstNull) X(ConstReal) X(ConstVector) X(CreateBuilderInContext) \
    X(CreateEnumAttribute) X(CreateTargetMachine) X(DisposeBuilder) X(DisposeErrorMessage) \
    X(DisposeMessage) X(DoubleTypeInContext) X(FunctionType) X(GetDefaultTargetTriple) \
    X(GetEntryBasicBlock) X(GetEnumAttributeKindForName) X(GetErrorMessage) \
    X(GetFirstInstruction) X(GetHostCPUFeatures) X(GetHostCPUName) X(GetInsertBlock) \
    X(GetIntrinsicDeclaration) X(GetParam) X(GetTargetFromTriple) X(GetUndef) \
    X(GlobalGetValueType) X(IntTypeInContext) X(LookupIntrinsicID) \
    X(ModuleCreateWithNameInContext) X(OrcCreateDynamicLibrarySearchGeneratorForProcess) \
    X(OrcCreateLLJIT) X(OrcCreateLLJITBuilder) X(OrcCreateNewThreadSafeModule) \
    X(OrcDisposeLLJIT) X(OrcDisposeThreadSafeContext) X(OrcDisposeThreadSafeModule) \
    X(OrcJITDylibAddGenerator) X(OrcJITTargetMachineBuilderCreateFromTargetMachine) \
    X(OrcLLJITAddLLVMIRModule) X(OrcLLJITBuilderSetJITTargetMachineBuilder) \
    X(OrcLLJITGetGlobalPrefix) X(OrcLLJITGetMainJITDylib) X(OrcLLJITLookup) X(PointerType) \
    X(PositionBuilder) X(PositionBuilderAtEnd) X(SetAlignment) X(TypeOf) X(VectorType) \
    X(VerifyModule) X(VoidTypeInContext)
/* clang-format on */

#define TL_LLVM_MEMBER(name) __typeof__(LLVM##name) *(name);

typedef struct {
    TL_LLVM_FUNCTIONS(TL_LLVM_MEMBER)
} TlLlvm;

/* Filled by tl_native_load. */
extern TlLlvm tl_llvm;
