import pytest

from knuth_widget._files import ReadOptions, read_table


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file and read it back."""

    def read(content, name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, ReadOptions(**options))

    return read


@pytest.fixture
def table(read):
    """Read a file as a dict of lists, with None for missing values."""

    def table(content, **options):
        frame = read(content, **options).frame
        return frame.astype(object).where(frame.notna(), None).to_dict("list")

    return table


@pytest.fixture
def refusal(read):
    """Give the one-line message with which a file is refused."""

    def refusal(content, **options):
        with pytest.raises(ValueError) as caught:
            read(content, **options)
        assert str(caught.value).isprintable()
        return str(caught.value)

    return refusal
