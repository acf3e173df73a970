# The one-sided level of the test.
level <- alpha / sides
