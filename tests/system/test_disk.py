import random
import zlib

from graphsvc.system.disk import make_equal


def test_a_file_is_made_equal_to_another_whatever_it_held(tmp_path):
    rng, source, target = random.Random(1), tmp_path / "source", tmp_path / "target"
    content = rng.randbytes(500_000)
    for _ in range(30):
        start, end = sorted(rng.choices(range(len(content) + 1), k=2))
        middle = rng.randbytes(rng.choice([end - start, 0, 200_000]))
        source.write_bytes(content := content[:start] + middle + content[end:])
        assert make_equal(source, target) == zlib.crc32(content)
        assert target.read_bytes() == content
