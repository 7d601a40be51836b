import pytest


@pytest.fixture(autouse=True)
def in_an_awkward_folder(in_an_empty_folder, tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's 模型"
    folder.mkdir()
    monkeypatch.chdir(folder)
