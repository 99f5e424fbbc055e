"""`simloop`, another deterministic asyncio loop, where it is installed."""

import asyncio
import importlib.util
import time


def echo_times(count):
    """The time of one round trip of a line between two hosts; or no time at all."""
    if importlib.util.find_spec("simloop") is None:
        return []
    import simloop

    loop = simloop.SimLoop(seed=0)
    loop.net.set_defaults(latency=(0.00005, 0.0005))

    async def echo(reader, writer):
        while line := await reader.readline():
            writer.write(line)
        writer.close()

    async def ask():
        reader, writer = await asyncio.open_connection("server", 7)
        began = time.perf_counter()
        for _ in range(count):
            writer.write(b"ping\n")
            await reader.readline()
        took_s = time.perf_counter() - began
        writer.close()
        await asyncio.sleep(1)
        return took_s / count

    async def main():
        server = await loop.net.host("server").create_task(asyncio.start_server(echo, port=7))
        async with server:
            return await loop.net.host("client").create_task(ask())

    try:
        return [loop.run_until_complete(main())]
    finally:
        loop.close()
