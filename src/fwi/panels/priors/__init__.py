"""The fair lotteries over panels: parameters, samplers and checks of certificates. Permanent."""
