"""Lotteries that mix fairness and welfare."""
