#include "engine/native/emit.h"
#include "engine/native/native.h"

#include <string.h>

static bool succeeded(LLVMErrorRef error) {
    if (!error)
        return true;
    char *message = tl_llvm.GetErrorMessage(error);
    g_debug("No native code: %s", message);
    tl_llvm.DisposeErrorMessage(message);
    return false;
}

/* LLVM calls a processor newer than itself "generic", so its features are named one by one. */
static LLVMTargetMachineRef host_machine(size_t vector_size) {
    char *triple = tl_llvm.GetDefaultTargetTriple();
    char *processor = tl_llvm.GetHostCPUName();
    char *host_features = tl_llvm.GetHostCPUFeatures();
    const bool is_narrowed =
        (vector_size == 2 || vector_size == 4) && strstr(host_features, "+avx512f");
    g_autofree char *features = g_strconcat(host_features, is_narrowed ? ",-avx512f" : "", NULL);
    LLVMTargetRef target;
    LLVMTargetMachineRef machine = NULL;
    if (!tl_llvm.GetTargetFromTriple(triple, &target, NULL))
        machine = tl_llvm.CreateTargetMachine(target, triple, processor, features,
                                              LLVMCodeGenLevelDefault, LLVMRelocPIC,
                                              LLVMCodeModelJITDefault);
    tl_llvm.DisposeMessage(host_features);
    tl_llvm.DisposeMessage(processor);
    tl_llvm.DisposeMessage(triple);
    return machine;
}

static LLVMOrcLLJITRef create_jit(size_t vector_size) {
    LLVMTargetMachineRef machine = host_machine(vector_size);
    if (!machine)
        return NULL;
    LLVMOrcLLJITBuilderRef builder = tl_llvm.OrcCreateLLJITBuilder();
    tl_llvm.OrcLLJITBuilderSetJITTargetMachineBuilder(
        builder, tl_llvm.OrcJITTargetMachineBuilderCreateFromTargetMachine(machine));
    LLVMOrcLLJITRef jit;
    if (!succeeded(tl_llvm.OrcCreateLLJIT(&jit, builder)))
        return NULL;
    /* On a processor without an instruction for it, floor is a call into libm. */
    LLVMOrcDefinitionGeneratorRef symbols;
    if (succeeded(tl_llvm.OrcCreateDynamicLibrarySearchGeneratorForProcess(
            &symbols, tl_llvm.OrcLLJITGetGlobalPrefix(jit), NULL, NULL)))
        tl_llvm.OrcJITDylibAddGenerator(tl_llvm.OrcLLJITGetMainJITDylib(jit), symbols);
    return jit;
}

/* The graph has shared what is equal and the sections have hoisted what is fixed, so the module
 * goes to the code generator as it is written. */
static LLVMModuleRef write_module(LLVMContextRef context, const TlProgram *program, size_t width) {
    g_autofree const TlInstruction **definitions =
        g_new0(const TlInstruction *, program->register_count);
    for (size_t i = 0; i < program->starts[TL_SECTION_END]; i++)
        definitions[program->code[i].target] = &program->code[i];
    LLVMTypeRef real = tl_llvm.DoubleTypeInContext(context);
    TlEmitter emitter = {
        .program = program,
        .context = context,
        .module = tl_llvm.ModuleCreateWithNameInContext("model", context),
        .builder = tl_llvm.CreateBuilderInContext(context),
        .real = real,
        .int32 = tl_llvm.IntTypeInContext(context, 32),
        .int64 = tl_llvm.IntTypeInContext(context, 64),
        .address = tl_llvm.PointerType(real, 0),
        .definitions = definitions,
    };
    tl_emit_set_width(&emitter, width);
    if (program->is_tape)
        tl_emit_tape(&emitter);
    else
        tl_emit_loop(&emitter);
    tl_llvm.DisposeBuilder(emitter.builder);
    g_free(emitter.registers);
    return emitter.module;
}

/* Each program has a JIT of its own, so that its code goes when it goes. */
TlNative *tl_native_new(const TlProgram *program, size_t width) {
    LLVMOrcLLJITRef jit = create_jit(width / TL_INTERLEAVED_VECTORS);
    if (!jit)
        return NULL;
    TlNative *native = g_new0(TlNative, 1);
    native->owner = jit;

#if LLVM_VERSION_MAJOR >= 21
    LLVMContextRef context = tl_llvm.ContextCreate();
    LLVMOrcThreadSafeContextRef guard =
        tl_llvm.OrcCreateNewThreadSafeContextFromLLVMContext(context);
#else
    LLVMOrcThreadSafeContextRef guard = tl_llvm.OrcCreateNewThreadSafeContext();
    LLVMContextRef context = tl_llvm.OrcThreadSafeContextGetContext(guard);
#endif
    LLVMModuleRef written = write_module(context, program, width);
    /* Should another version of LLVM want other instructions, the interpreter goes on serving. */
    const bool is_broken = tl_llvm.VerifyModule(written, LLVMPrintMessageAction, NULL);
    LLVMOrcThreadSafeModuleRef module = tl_llvm.OrcCreateNewThreadSafeModule(written, guard);
    tl_llvm.OrcDisposeThreadSafeContext(guard);

    if (is_broken)
        tl_llvm.OrcDisposeThreadSafeModule(module);

    LLVMOrcExecutorAddress address = 0;
    if (is_broken ||
        !succeeded(
            tl_llvm.OrcLLJITAddLLVMIRModule(jit, tl_llvm.OrcLLJITGetMainJITDylib(jit), module)) ||
        !succeeded(tl_llvm.OrcLLJITLookup(jit, &address, TL_NATIVE_SYMBOL))) {
        tl_native_free(native);
        return NULL;
    }
    if (program->is_tape)
        memcpy(&native->tape, &address, sizeof address);
    else
        memcpy(&native->loop, &address, sizeof address);
    return native;
}

void tl_native_free(TlNative *native) {
    succeeded(tl_llvm.OrcDisposeLLJIT(native->owner));
    g_free(native);
}
