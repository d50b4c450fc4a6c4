using System.Runtime.InteropServices;

namespace KernelDsl.Distribution;

/// <summary>The functions of MPI 3 that are used, under their own names.</summary>
internal sealed unsafe class MpiApi(nint library)
{
    public readonly MpiAbi Abi = MpiAbi.Of(library);

    public readonly delegate* unmanaged<int*, int> Initialized = (delegate* unmanaged<int*, int>)Find(library, "Initialized");
    public readonly delegate* unmanaged<int*, int> Finalized = (delegate* unmanaged<int*, int>)Find(library, "Finalized");
    public readonly delegate* unmanaged<nint, nint, int, int*, int> InitThread = (delegate* unmanaged<nint, nint, int, int*, int>)Find(library, "Init_thread");
    public readonly delegate* unmanaged<int> Finish = (delegate* unmanaged<int>)Find(library, "Finalize");
    public readonly delegate* unmanaged<nint, int, int> Abort = (delegate* unmanaged<nint, int, int>)Find(library, "Abort");
    public readonly delegate* unmanaged<nint, int*, int> CommRank = (delegate* unmanaged<nint, int*, int>)Find(library, "Comm_rank");
    public readonly delegate* unmanaged<nint, int*, int> CommSize = (delegate* unmanaged<nint, int*, int>)Find(library, "Comm_size");
    public readonly delegate* unmanaged<nint, nint*, int> CommDup = (delegate* unmanaged<nint, nint*, int>)Find(library, "Comm_dup");
    public readonly delegate* unmanaged<nint, nint, int> CommSetErrhandler = (delegate* unmanaged<nint, nint, int>)Find(library, "Comm_set_errhandler");
    public readonly delegate* unmanaged<nint*, int*, nint, int> Test = (delegate* unmanaged<nint*, int*, nint, int>)Find(library, "Test");

    public readonly delegate* unmanaged<nint, int, int, nint, nint*, int> CommSplitType =
        (delegate* unmanaged<nint, int, int, nint, nint*, int>)Find(library, "Comm_split_type");

    public readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> Isend =
        (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Find(library, "Isend");

    public readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> Irecv =
        (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Find(library, "Irecv");

    public readonly delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> Iallgather =
        (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Find(library, "Iallgather");

    public readonly delegate* unmanaged<void*, int*, int*, nint, void*, int*, int*, nint, nint, nint*, int> Ialltoallv =
        (delegate* unmanaged<void*, int*, int*, nint, void*, int*, int*, nint, nint, nint*, int>)Find(library, "Ialltoallv");

    private readonly delegate* unmanaged<int, byte*, int*, int> errorString = (delegate* unmanaged<int, byte*, int*, int>)Find(library, "Error_string");

    public void Check(int status)
    {
        if (status == 0)
            return;
        byte* text = stackalloc byte[4096];
        int length = 0;
        errorString(status, text, &length);
        throw new MpiException($"MPI failed: {Marshal.PtrToStringUTF8((nint)text, length)}");
    }

    private static nint Find(nint library, string name) => NativeLibrary.TryGetExport(library, $"MPI_{name}", out nint function)
        ? function
        : throw new MpiException($"The MPI library has no MPI_{name}. Install one that supports MPI 3 or later.");
}
