using System.Runtime.ExceptionServices;
using System.Text;

namespace KernelDsl.Distribution;

/// <summary>
/// Keeps ranks from waiting for a message that will never come. Before any data moves, they compare what each is about to do.
/// Leaving and failing are things to compare too, so every rank reaches the same verdict.
/// </summary>
internal sealed class Lockstep(Communicator ranks)
{
    private const int MostTextBytes = 1024, MostRanksNamed = 4;
    private const ulong LeavingHash = 0;

    private readonly Lock gate = new();
    private string? departure;
    private bool isClosed;

    /// <param name="call">The call with all the arguments that must be the same on every rank.</param>
    /// <param name="prepare">Checks and local work. If it throws on any rank, the call throws on all, and they can go on.</param>
    /// <param name="communicate">The rest. The others may be waiting anywhere in it, so an exception ends the job.</param>
    public void Run(string call, Action? prepare, Action? communicate = null)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(isClosed, typeof(MpiWorld));
            if (departure is not null)
                throw new MpiException(departure);
            ExceptionDispatchInfo? failure = null;
            try
            {
                prepare?.Invoke();
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }

            string text = failure is null ? $"called {call}" : $"failed in {call}: {failure.SourceException.Message}";
            string? disagreement = Compare(HashOf(text), text);
            failure?.Throw();
            if (disagreement is not null)
                throw new MpiException(disagreement);
            Communicate(call, communicate);
        }
    }

    /// <summary>Ends MPI, after telling any rank that still expects this one.</summary>
    public void Leave()
    {
        lock (gate)
        {
            if (isClosed)
                return;
            isClosed = true;
            if (departure is null)
                Compare(LeavingHash, "");
            ranks.Close();
        }
    }

    /// <summary>For a process that ends without leaving. If that is a failure, or comes in the middle of a call, the launcher ends the others.</summary>
    public void LeaveAtExit()
    {
        if (Environment.ExitCode != 0 || gate.IsHeldByCurrentThread || !gate.TryEnter())
            return;
        try
        {
            Leave();
        }
        finally
        {
            gate.Exit();
        }
    }

    /// <summary>FNV-1a, since a string's own hash differs between processes. It is never 0.</summary>
    public static ulong HashOf(string text) => text.Aggregate(0xcbf29ce484222325, (hash, letter) => (hash ^ letter) * 0x100000001b3) | 1;

    private string? Compare(ulong hash, string text)
    {
        ulong[] hashes = ranks.AllGather(hash);
        if (!hashes.ContainsAnyExcept(hash))
            return null;
        if (hashes.IndexOf(LeavingHash) is >= 0 and int leaver)
            return departure = $"Rank {leaver} has left the job, by disposing its MpiWorld or by exiting, so the other ranks cannot go on.";

        byte[] own = new byte[MostTextBytes];
        System.Text.Unicode.Utf8.FromUtf16(text, own, out _, out _);
        var accounts = ranks.AllGather<byte>(own).Chunk(MostTextBytes)
            .Select((bytes, rank) => (Rank: rank, Text: Encoding.UTF8.GetString(bytes).TrimEnd('\0')))
            .DistinctBy(account => account.Text).Take(MostRanksNamed);
        return "Every rank must make the same calls, in the same order and with the same shapes, and each must succeed."
            + string.Concat(accounts.Select(account => $"\n  Rank {account.Rank} {account.Text}"));
    }

    private void Communicate(string call, Action? communicate)
    {
        try
        {
            communicate?.Invoke();
        }
        catch (Exception error) when (ranks.Size > 1)
        {
            Console.Error.WriteLine($"Rank {ranks.Rank} failed in the middle of {call}, which ends the job. {error}");

            // A launcher drops output that it has not yet passed on.
            Thread.Sleep(200);
            ranks.Abort(1);
            throw;
        }
    }
}
