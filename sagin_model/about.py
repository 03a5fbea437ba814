"""The program's name, version and source paper."""

NAME = "SAGIN Studio"
VERSION = "1.1.0"
PAPER_CITATION = (
    "C. Zhang, K. Li, C. Xu, L.-L. Yang and L. Hanzo, “Space-Air-Ground-Integrated Networks: "
    "The BER vs. Residual Delay and Doppler Analysis”, arXiv:2601.17859, 2026."
)
