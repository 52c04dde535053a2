fn main() -> std::process::ExitCode {
    freqlab::main()
}
