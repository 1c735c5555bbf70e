import pytest


def advised(message):
    """The options that a message gives. Of two values for one, the first."""
    return {each.option: each.value for each in reversed(message.remedies)}


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("a~b\n1.5~x\n2.5~y\n", {}, "several fields"),
        ("a:b\n1.5:2.5\n2.5:7.5\n", {}, "several fields"),
        ("a,b\n1.5,2\n3.5,4\n", {"delimiter": ";"}, "several fields"),
        ("x\n1\n2\nnot asked\n3\n-x-\n4\n", {}, "'not asked'"),
        ("k,x\na,1\nb,ND\nc,ND\nd,ND\ne,2\n", {}, "'ND'"),
        ("t\n01/02/2024\n03/04/2024\n", {}, "day/month"),
        ("t\n2024-01-01\nopen\n2024-01-02\n2024-01-03\n", {}, "'open'"),
        ("x\tk\n1.5\ta\n2.5\tb\n", {"decimal": ","}, "decimal mark"),
    ],
)
def test_following_the_advice_gives_a_column(read, text, options, cause):
    message = read(text, **options).why_no_column
    assert cause in message
    assert read(text, **options | advised(message)).why_no_column is None


def test_a_table_of_words_is_called_that(read):
    assert "'name' has 'Ann'" in read("name,town\nAnn,Oslo\nBo,Bergen\n").why_no_column


def test_a_name_taken_for_data_blames_the_option(read):
    assert "leave out the header option" in read("x\n1\n2\n", header=0).why_no_column
