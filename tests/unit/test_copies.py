from chped_lib.course.copies import Copies


def test_pruning_removes_a_folder_only_if_it_leaves_it_empty(tmp_path):
    Copies(tmp_path, ".record").update({"ours/a": b"1", "shared/a": b"2", "top": b"3"})
    (tmp_path / "shared/mine").write_bytes(b"my work")
    Copies(tmp_path, ".record").update({}, prune=True)
    assert sorted(path.name for path in tmp_path.rglob("*")) == [".record", "mine", "shared"]
