using System.Buffers;
using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Piece = System.Numerics.Vector<double>;

namespace Dunlin.Problems;

/// <summary>
/// Formulas as machine code, for eight points at a time. The code is cut into short stages, because the just-in-time
/// compiler stops optimising a long method. Values stay in registers within a stage, and pass between stages in cells.
/// </summary>
internal sealed class CompiledFormulas
{
    private const int TermsInStage = 64;

    // With more copies in a stage, the compiler holds their shared coefficients in registers and spills the values.
    private const int InlinedFunctionsInStage = 3;

    // In a longer formula, copies of the sine and its kin would take long to compile and overflow the instruction cache.
    private const int MostInlinedTerms = 1024;

    private static readonly MethodInfo Broadcast = new Func<double, Piece>(Vector.Create).Method;
    private readonly IReadOnlyList<Term> _terms;
    private readonly Dictionary<int, int> _cells = [];
    private readonly int[] _results;
    private readonly Stage[] _stages;
    private readonly int _inputs;

    /// <summary>Compiles what the terms in <paramref name="results"/> need.</summary>
    public CompiledFormulas(FormulaGraph graph, IReadOnlyList<int> results)
    {
        _terms = graph.Terms;
        _inputs = _terms.Max(term => term.Input) + 1;
        _results = [.. results.Select(CellOf)];
        var steps = Steps(results);
        var inline = steps.Count <= MostInlinedTerms;
        var stages = steps.Chunk(TermsInStage).SelectMany(chunk => inline ? SplitAtFunctions(chunk) : [chunk]).ToList();
        foreach (var stage in stages)
        {
            foreach (
                var operand in stage
                    .SelectMany(Operands)
                    .Where(operand => operand < stage[0] && _terms[operand].Operation is not null)
            )
                CellOf(operand);
        }

        _stages = [.. stages.Select(stage => Compile(stage, inline))];
    }

    private delegate void Stage(ref Piece inputs, ref Piece cells);

    /// <summary>Computes the results in their order: first the values, then any constraints.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<Lanes> inputs, Span<Lanes> values, Span<Lanes> constraints = default)
    {
        // The compiled code checks no bounds.
        ArgumentOutOfRangeException.ThrowIfLessThan(inputs.Length, _inputs);
        var cells = ArrayPool<Lanes>.Shared.Rent(_cells.Count);
        Run(inputs, cells);
        for (var index = 0; index < values.Length; index++)
            values[index] = cells[_results[index]];
        for (var index = 0; index < constraints.Length; index++)
            constraints[index] = cells[_results[values.Length + index]];
        ArrayPool<Lanes>.Shared.Return(cells);
    }

    /// <summary>Adds up the first result over some rows, in their order. Each row in turn is put in the first <paramref name="width"/> inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Sum(Span<Lanes> inputs, ReadOnlySpan<double> rows, int width)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(inputs.Length, _inputs);
        var (cells, sum) = (ArrayPool<Lanes>.Shared.Rent(_cells.Count), Lanes.Zero);
        for (var first = 0; first < rows.Length; first += width)
        {
            for (var column = 0; column < width; column++)
                inputs[column] = Vector512.Create(rows[first + column]);
            Run(inputs, cells);
            sum += cells[_results[0]];
        }

        ArrayPool<Lanes>.Shared.Return(cells);
        return sum;
    }

    private static void EmitAddress(ILGenerator code, OpCode array, int index)
    {
        code.Emit(array);
        code.Emit(OpCodes.Ldc_I4, index * Unsafe.SizeOf<Lanes>());
        code.Emit(OpCodes.Add);
    }

    private static void EmitCall(ILGenerator code, Operation operation, bool inline)
    {
        var method = operation.Function.Method;
        if (inline || !operation.IsLong)
        {
            code.Emit(OpCodes.Call, method);
            return;
        }

        code.Emit(OpCodes.Ldc_I8, method.MethodHandle.GetFunctionPointer());
        code.Emit(OpCodes.Conv_I);
        code.EmitCalli(
            OpCodes.Calli,
            CallingConventions.Standard,
            typeof(Piece),
            [.. Enumerable.Repeat(typeof(Piece), operation.Arity)],
            null
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(ReadOnlySpan<Lanes> inputs, Lanes[] cells)
    {
        ref var firstInput = ref Unsafe.As<Lanes, Piece>(ref MemoryMarshal.GetReference(inputs));
        ref var firstCell = ref Unsafe.As<Lanes, Piece>(ref cells[0]);
        foreach (var stage in _stages)
        {
            for (var piece = 0; piece < Lanes.Count / Piece.Count; piece++)
                stage(ref Unsafe.Add(ref firstInput, piece), ref Unsafe.Add(ref firstCell, piece));
        }
    }

    private int CellOf(int term) => _cells.TryAdd(term, _cells.Count) ? _cells.Count - 1 : _cells[term];

    private int[] Operands(int term) =>
        _terms[term] switch
        {
            { Operation: null } => [],
            { Right: < 0 } unary => [unary.Left],
            var binary => [binary.Left, binary.Right],
        };

    /// <summary>The results and the operations that lead to them, in order. Inputs and constants are loaded where they are used.</summary>
    private List<int> Steps(IReadOnlyList<int> results)
    {
        var isStep = new bool[_terms.Count];
        foreach (var result in results)
            isStep[result] = true;
        for (var term = isStep.Length - 1; term >= 0; term--)
        {
            foreach (var operand in isStep[term] ? Operands(term) : [])
                isStep[operand] |= _terms[operand].Operation is not null;
        }

        return [.. Enumerable.Range(0, isStep.Length).Where(term => isStep[term])];
    }

    private IEnumerable<int[]> SplitAtFunctions(int[] steps)
    {
        var (start, functions) = (0, 0);
        for (var index = 0; index < steps.Length; index++)
        {
            if (_terms[steps[index]].Operation is { IsLong: true } && ++functions > InlinedFunctionsInStage)
            {
                yield return steps[start..index];
                (start, functions) = (index, 1);
            }
        }

        yield return steps[start..];
    }

    private Stage Compile(int[] steps, bool inline)
    {
        // A delegate that is bound to an object is called without a stub that shifts its arguments.
        var piece = typeof(Piece).MakeByRefType();
        var method = new DynamicMethod(
            "Formula",
            null,
            [typeof(object), piece, piece],
            typeof(CompiledFormulas).Module,
            skipVisibility: true
        );
        var code = method.GetILGenerator();
        var locals = new Dictionary<int, LocalBuilder>();
        foreach (var step in steps)
        {
            foreach (var operand in _terms[step].Operation is null ? [step] : Operands(step))
                EmitLoad(code, operand, locals);
            if (_terms[step].Operation is { } operation)
                EmitCall(code, operation, inline);
            code.Emit(OpCodes.Stloc, locals[step] = code.DeclareLocal(typeof(Piece)));
            if (_cells.TryGetValue(step, out var cell))
            {
                EmitAddress(code, OpCodes.Ldarg_2, cell);
                code.Emit(OpCodes.Ldloc, locals[step]);
                code.Emit(OpCodes.Stobj, typeof(Piece));
            }
        }

        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<Stage>(this);
    }

    private void EmitLoad(ILGenerator code, int term, Dictionary<int, LocalBuilder> locals)
    {
        if (locals.TryGetValue(term, out var local))
        {
            code.Emit(OpCodes.Ldloc, local);
        }
        else if (_terms[term].Constant is { } constant)
        {
            code.Emit(OpCodes.Ldc_R8, constant);
            code.Emit(OpCodes.Call, Broadcast);
        }
        else
        {
            var input = _terms[term].Input;
            EmitAddress(code, input >= 0 ? OpCodes.Ldarg_1 : OpCodes.Ldarg_2, input >= 0 ? input : _cells[term]);
            code.Emit(OpCodes.Ldobj, typeof(Piece));
        }
    }
}
