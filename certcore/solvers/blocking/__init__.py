"""Is there a blocking coalition?"""
