using System.Numerics;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Written by fit_polynomials.py. Each error is relative to the function that the polynomial completes.</summary>
internal sealed class Polynomials<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    /// <summary>(cosh r - 1) / z, where z = r² and |r| ≤ ln 2 / 2. The errors are 2^-31.2 and 2^-67.7.</summary>
    public static T CoshTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(0.00139333669f);
            sum = MultiplyAdd(sum, z, Of(0.0416664816f));
            sum = MultiplyAdd(sum, z, Of(0.5f));
        }
        else
        {
            sum = Of(2.0919547962875756e-09);
            sum = MultiplyAdd(sum, z, Of(2.7557259082587126e-07));
            sum = MultiplyAdd(sum, z, Of(2.4801587340721464e-05));
            sum = MultiplyAdd(sum, z, Of(0.0013888888888877416));
            sum = MultiplyAdd(sum, z, Of(0.04166666666666668));
            sum = MultiplyAdd(sum, z, Of(0.5));
        }

        return sum;
    }

    /// <summary>(sinh r - r) / (r z), where z = r² and |r| ≤ ln 2 / 2. The errors are 2^-34.3 and 2^-61.7.</summary>
    public static T SinhTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(0.000199740694f);
            sum = MultiplyAdd(sum, z, Of(0.00833317544f));
            sum = MultiplyAdd(sum, z, Of(0.166666672f));
        }
        else
        {
            sum = Of(2.510932060562872e-08);
            sum = MultiplyAdd(sum, z, Of(2.7557243452387454e-06));
            sum = MultiplyAdd(sum, z, Of(0.00019841269886815649));
            sum = MultiplyAdd(sum, z, Of(0.008333333333321386));
            sum = MultiplyAdd(sum, z, Of(0.16666666666666677));
        }

        return sum;
    }

    /// <summary>(2 atanh s - 2 s) / (s z), where z = s² and |s| ≤ 3 - 2√2. The errors are 2^-30.2 and 2^-59.5.</summary>
    public static T LogTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(0.298721313f);
            sum = MultiplyAdd(sum, z, Of(0.399775535f));
            sum = MultiplyAdd(sum, z, Of(0.666667759f));
        }
        else
        {
            sum = Of(0.14798829095780702);
            sum = MultiplyAdd(sum, z, Of(0.15313780888469766));
            sum = MultiplyAdd(sum, z, Of(0.1818357410940013));
            sum = MultiplyAdd(sum, z, Of(0.22222198400757529));
            sum = MultiplyAdd(sum, z, Of(0.28571428743896227));
            sum = MultiplyAdd(sum, z, Of(0.3999999999940879));
            sum = MultiplyAdd(sum, z, Of(0.6666666666666735));
        }

        return sum;
    }

    /// <summary>(LogTail - 2/3) / z, to the precision that powers need. The errors are 2^-36.8 and 2^-66.3.</summary>
    public static T FineLogTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(0.234201401f);
            sum = MultiplyAdd(sum, z, Of(0.285470784f));
            sum = MultiplyAdd(sum, z, Of(0.400001526f));
        }
        else
        {
            sum = Of(0.13199402541520666);
            sum = MultiplyAdd(sum, z, Of(0.13256495707137425));
            sum = MultiplyAdd(sum, z, Of(0.15386770742072306));
            sum = MultiplyAdd(sum, z, Of(0.1818178408570096));
            sum = MultiplyAdd(sum, z, Of(0.22222222523020968));
            sum = MultiplyAdd(sum, z, Of(0.2857142857008292));
            sum = MultiplyAdd(sum, z, Of(0.4000000000000229));
        }

        return sum;
    }

    /// <summary>(sin r - r) / (r z), where z = r² and |r| ≤ π/4. The errors are 2^-27.8 and 2^-57.6.</summary>
    public static T SinTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(-0.000195056273f);
            sum = MultiplyAdd(sum, z, Of(0.00833209604f));
            sum = MultiplyAdd(sum, z, Of(-0.166666538f));
        }
        else
        {
            sum = Of(1.5890552558794294e-10);
            sum = MultiplyAdd(sum, z, Of(-2.505065273046915e-08));
            sum = MultiplyAdd(sum, z, Of(2.7557313037550696e-06));
            sum = MultiplyAdd(sum, z, Of(-0.00019841269827991474));
            sum = MultiplyAdd(sum, z, Of(0.008333333333320264));
            sum = MultiplyAdd(sum, z, Of(-0.16666666666666624));
        }

        return sum;
    }

    /// <summary>(cos r - 1) / z, where z = r² and |r| ≤ π/4. The errors are 2^-32.9 and 2^-63.8.</summary>
    public static T CosTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(2.44282073e-05f);
            sum = MultiplyAdd(sum, z, Of(-0.00138872885f));
            sum = MultiplyAdd(sum, z, Of(0.0416666456f));
            sum = MultiplyAdd(sum, z, Of(-0.5f));
        }
        else
        {
            sum = Of(-1.1355091154082432e-11);
            sum = MultiplyAdd(sum, z, Of(2.087563660086266e-09));
            sum = MultiplyAdd(sum, z, Of(-2.755731372647256e-07));
            sum = MultiplyAdd(sum, z, Of(2.480158728736452e-05));
            sum = MultiplyAdd(sum, z, Of(-0.0013888888888870827));
            sum = MultiplyAdd(sum, z, Of(0.04166666666666658));
            sum = MultiplyAdd(sum, z, Of(-0.5));
        }

        return sum;
    }

    /// <summary>(asin s - s) / (s z), where z = s² and |s| ≤ 1/2. The errors are 2^-27.6 and 2^-58.5.</summary>
    public static T AsinTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(0.0422120094f);
            sum = MultiplyAdd(sum, z, Of(0.0241520125f));
            sum = MultiplyAdd(sum, z, Of(0.0454760492f));
            sum = MultiplyAdd(sum, z, Of(0.0749525204f));
            sum = MultiplyAdd(sum, z, Of(0.166667536f));
        }
        else
        {
            sum = Of(0.03221940164925678);
            sum = MultiplyAdd(sum, z, Of(-0.020458950515750956));
            sum = MultiplyAdd(sum, z, Of(0.021406574177045185));
            sum = MultiplyAdd(sum, z, Of(0.0037975781131749354));
            sum = MultiplyAdd(sum, z, Of(0.010764276616913093));
            sum = MultiplyAdd(sum, z, Of(0.011400440037313232));
            sum = MultiplyAdd(sum, z, Of(0.01398077171187576));
            sum = MultiplyAdd(sum, z, Of(0.017351607152881737));
            sum = MultiplyAdd(sum, z, Of(0.02237221559301789));
            sum = MultiplyAdd(sum, z, Of(0.03038194267982908));
            sum = MultiplyAdd(sum, z, Of(0.044642857175253195));
            sum = MultiplyAdd(sum, z, Of(0.07499999999970115));
            sum = MultiplyAdd(sum, z, Of(0.16666666666666763));
        }

        return sum;
    }

    /// <summary>(atan t - t) / (t z), where z = t² and |t| ≤ 1/2. The errors are 2^-27.5 and 2^-57.8.</summary>
    public static T AtanTail(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(-0.0513654724f);
            sum = MultiplyAdd(sum, z, Of(0.101627469f));
            sum = MultiplyAdd(sum, z, Of(-0.141756535f));
            sum = MultiplyAdd(sum, z, Of(0.199942857f));
            sum = MultiplyAdd(sum, z, Of(-0.33333236f));
        }
        else
        {
            sum = Of(0.010137059241618365);
            sum = MultiplyAdd(sum, z, Of(-0.02746514835097962));
            sum = MultiplyAdd(sum, z, Of(0.04188476833557037));
            sum = MultiplyAdd(sum, z, Of(-0.051227451612579564));
            sum = MultiplyAdd(sum, z, Of(0.05858474417447036));
            sum = MultiplyAdd(sum, z, Of(-0.066638380761772));
            sum = MultiplyAdd(sum, z, Of(0.07692076769915443));
            sum = MultiplyAdd(sum, z, Of(-0.09090896439535064));
            sum = MultiplyAdd(sum, z, Of(0.11111110667987091));
            sum = MultiplyAdd(sum, z, Of(-0.14285714276593836));
            sum = MultiplyAdd(sum, z, Of(0.1999999999990569));
            sum = MultiplyAdd(sum, z, Of(-0.33333333333332993));
        }

        return sum;
    }

    /// <summary>The cube root of 1 + z, where 1 + z is from √½ to √2. The errors are 2^-16.7 and 2^-16.7.</summary>
    public static T RoughCbrt(T z)
    {
        T sum;
        if (IsSingle)
        {
            sum = Of(-0.0377648957f);
            sum = MultiplyAdd(sum, z, Of(0.0657912269f));
            sum = MultiplyAdd(sum, z, Of(-0.111550443f));
            sum = MultiplyAdd(sum, z, Of(0.333216846f));
            sum = MultiplyAdd(sum, z, Of(1.00000429f));
        }
        else
        {
            sum = Of(-0.03775201131183045);
            sum = MultiplyAdd(sum, z, Of(0.06578645949941384));
            sum = MultiplyAdd(sum, z, Of(-0.11155120753061175));
            sum = MultiplyAdd(sum, z, Of(0.3332170887979493));
            sum = MultiplyAdd(sum, z, Of(1.0000042966362173));
        }

        return sum;
    }
}
