"""Which utilities are in the core, and which plan with them is best?"""
