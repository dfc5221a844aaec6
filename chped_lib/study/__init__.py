"""Many runs: repeated trials, and the paper's tables beside ours."""
