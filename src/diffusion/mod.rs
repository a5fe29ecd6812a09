//! Models of one series: kernel estimates, diffusions, jumps and spread options.
