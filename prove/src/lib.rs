//! Theorems for all distances about rendezvous algorithms, with certificates.
