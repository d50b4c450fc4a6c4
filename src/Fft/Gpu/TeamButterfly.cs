using System.Numerics;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// A butterfly that neighbouring lanes of a subgroup share: radix 2 across the lanes by shuffles, then each lane's own butterfly.
/// Its size is then not bounded by one thread's registers, and it touches no memory. A team of 1 is a plain butterfly.
/// Lanes are taken to follow the order of the invocations, as they do in drivers that run on the host.
/// </summary>
/// <param name="pass">The kernel.</param>
/// <param name="step">Gives the radix and the team's size, which is a power of two. A mirrored one runs the flow backwards.</param>
internal sealed class TeamButterfly(PassCode pass, Step step)
{
    private readonly int team = step.Team, own = step.Radix / step.Team;

    private static Expression Lane => new Builtin(BuiltinKind.SubgroupLane);

    /// <summary>Which of the butterfly's inputs a lane holds in a register.</summary>
    public Position Input(int register) => step.IsMirrored ? Dealt(register) : InRuns(register);

    public Position Output(Position register) => step.IsMirrored ? InRuns(register) : step.PairsOutputs ? InPairs(register) : Dealt(register);

    /// <summary>Values are named by their registers.</summary>
    public void Emit(Func<int, ComplexValue> input, Action<int, ComplexValue> output)
    {
        ComplexValue Turned(int register, ComplexValue value) =>
            register == 0 || team == 1 ? value : value * ForMember(team, member => UnitRoots.Of(member * register, step.Radix));
        if (step.IsMirrored)
            Butterfly.Emit(own, input, (k, value) => output(k, AcrossLanes(Turned(k, value))));
        else
            Butterfly.Emit(own, j => Turned(j, AcrossLanes(input(j))), step.PairsOutputs ? Trading(output) : output);
    }

    private static Expression HasBit(int bit) => (Lane & bit).NotEqualTo(0);

    private Position Dealt(Position register) => pass.Name("member", Position.Below(team, Lane & (team - 1))) + register * team;

    private Position InPairs(Position register) =>
        pass.Name("pair", Position.Below(team, ((Lane & (team - 1)) >> 1) + (Lane & 1) * (team / 2))) * 2 + (register / 2 * (2 * team) + register % 2);

    // Of two registers, the even lane keeps the first and gets its neighbour's, and the odd lane does so with the second.
    private Action<int, ComplexValue> Trading(Action<int, ComplexValue> output)
    {
        var held = new Dictionary<int, ComplexValue>();
        ComplexValue ByLane(ComplexValue even, ComplexValue odd) =>
            new(pass.Select(pass.Name("hasBit", HasBit(1)), odd.Re, even.Re), pass.Select(pass.Name("hasBit", HasBit(1)), odd.Im, even.Im));
        return (register, value) =>
        {
            held[register] = value;
            if (!held.ContainsKey(register ^ 1))
                return;
            var (first, second) = (held[register & ~1], held[register | 1]);
            var sent = ByLane(second, first);
            var received = pass.Complex([Shuffle(sent.Re.Value, 1), Shuffle(sent.Im.Value, 1)]);
            output(register & ~1, ByLane(first, received));
            output(register | 1, ByLane(received, second));
        };
    }

    private Variable Shuffle(Expression value, int bit) => pass.Code.Subgroup(SubgroupOperator.Shuffle, value, operand: pass.Name("partner", Lane ^ bit));

    // Butterflies across lanes leave their runs in the order of the reversed bits.
    private Position InRuns(Position register)
    {
        Expression reversed = 0;
        for (int bit = 1; bit < team; bit *= 2)
            reversed += Ops.Select(HasBit(bit), team / 2 / bit, 0);
        return pass.Name("run", Position.Below(team, reversed)) * own + register;
    }

    private ComplexValue AcrossLanes(ComplexValue value)
    {
        for (int round = 1; round < team; round *= 2)
        {
            int bit = step.IsMirrored ? team / 2 / round : round;
            value = step.IsMirrored ? Turn(Exchange(value, bit), bit) : Exchange(Turn(value, bit), bit);
        }

        return value;
    }

    private ComplexValue Turn(ComplexValue value, int bit)
    {
        if (bit != 2)
            return bit == 1 ? value : value * ForMember(2 * bit, member => member < bit ? 1 : UnitRoots.Of(member - bit, 2 * bit));
        var turns = pass.Name("turns", HasBit(1) & HasBit(2));
        return new(pass.Select(turns, value.Im, value.Re), pass.Select(turns, -value.Re, value.Im));
    }

    // The lower lane of a pair gets the sum, and the upper one the difference.
    private ComplexValue Exchange(ComplexValue value, int bit)
    {
        var sign = pass.Name("sign", Ops.Select(HasBit(bit), Constant.OfReal(pass.Real, -1), Constant.OfReal(pass.Real, 1)));
        Term Part(Term part) =>
            part.IsZero ? part : part with { Value = pass.Code.Let("t", Ops.MultiplyAdd(part.Value, sign, Shuffle(part.Value, bit))) };
        return new(Part(value.Re), Part(value.Im));
    }

    // A driver whose subgroup is one vector knows each lane's number, and folds these choices into a vector of constants.
    private ComplexValue ForMember(int members, Func<int, Complex> value)
    {
        Expression Choose(int bit, int member, Func<Complex, double> part) => bit == members
            ? Constant.OfReal(pass.Real, part(value(member)))
            : Ops.Select(pass.Name("hasBit", HasBit(bit)), Choose(2 * bit, member + bit, part), Choose(2 * bit, member, part));
        return pass.Complex([pass.Name("wr", Choose(1, 0, root => root.Real)), pass.Name("wi", Choose(1, 0, root => root.Imaginary))]);
    }
}
