"""The fair lotteries over assignments: parameters, samplers and checks of certificates. Permanent."""
