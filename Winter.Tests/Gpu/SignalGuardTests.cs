using System.Diagnostics;
using System.Runtime.InteropServices;
using Winter.Gpu.Drivers;

namespace Winter.Tests.Gpu;

/// <summary>The guard undoes what a driver does to the signals, and nothing that the host does meanwhile.</summary>
public sealed partial class SignalGuardTests
{
    /// <summary>Linux's <c>SIGTERM</c>.</summary>
    private const int Terminate = 15;

    /// <summary>Linux's <c>SIGURG</c>, which nothing else in the process handles.</summary>
    private const int Urgent = 23;

    [SkippableFact]
    public void ADriversHandlerIsRemoved()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        nint before = HandlerOf(Urgent);

        nint during = SignalGuard.Around(() => InstallAsDriver(Urgent));

        Assert.NotEqual(before, during);
        Assert.Equal(before, HandlerOf(Urgent));
    }

    [SkippableFact]
    public void WhatTheHostRegistersOrEndsMeanwhileStaysSo()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        nint before = HandlerOf(Urgent);
        using var handled = new ManualResetEventSlim();

        using var registration =
            SignalGuard.Around(() => PosixSignalRegistration.Create((PosixSignal)Urgent, _ => handled.Set()));

        Assert.NotEqual(before, HandlerOf(Urgent));
        Assert.Equal(0, Raise(Urgent));
        Assert.True(handled.Wait(TimeSpan.FromMinutes(1)));

        SignalGuard.Around(() =>
        {
            registration.Dispose();
            return 0;
        });

        Assert.Equal(before, HandlerOf(Urgent));
    }

    [SkippableFact]
    public void AHostThatStartsUpMeanwhileStillSeesChildrenEndAndIsToldToStop()
    {
        Skip.IfNot(OperatingSystem.IsLinux());

        Assert.Equal((0, ""), ChildProcess.Run(ChildProcess.Of(ChildProcess.Tests, nameof(SignalGuardTests))));
    }

    /// <summary>Needs a new process, since .NET installs each of its handlers only once, at first need.</summary>
    internal static int StartUpDuringDriverCall()
    {
        var patience = TimeSpan.FromSeconds(30);
        using var toldToStop = new ManualResetEventSlim();

        using var shutdown = SignalGuard.Around(() =>
        {
            AwaitChild();
            var registration = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
            {
                signal.Cancel = true;
                toldToStop.Set();
            });
            InstallAsDriver(Terminate);
            return registration;
        });

        AwaitChild();
        Assert.Equal(0, Raise(Terminate));
        Assert.True(toldToStop.Wait(patience));
        return 0;

        void AwaitChild()
        {
            using var child = Process.Start("sleep", "0.1");
            Assert.True(child.WaitForExit(patience));
        }
    }

    /// <summary>Installs a harmless function, from a library that has no handler otherwise, and gives it.</summary>
    private static nint InstallAsDriver(int signal)
    {
        _ = Signal(signal, NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "getpid"));
        return HandlerOf(signal);
    }

    private static nint HandlerOf(int signal)
    {
        nint[] action = new nint[32];
        Assert.Equal(0, SignalAction(signal, 0, action));
        return action[0];
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int SignalAction(int signal, nint action, [Out] nint[] previous);

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint Signal(int signal, nint handler);

    [LibraryImport("libc", EntryPoint = "raise")]
    private static partial int Raise(int signal);
}
