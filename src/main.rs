fn main() -> std::process::ExitCode {
    runsheet::main()
}
