"""One menu entry a file. Each has `async def run(ctx)`, which reads like the user's steps."""
