"""Compiles peers and helpers once, and keeps them under `target`."""
import hashlib
import shutil
import subprocess
from pathlib import Path

from .failure import Failure

REPOSITORY = Path(__file__).resolve().parents[2]


def built(command, files):
    """The folder in which the command has been run, on files given as a text for each name."""
    if not shutil.which(command[0]):
        raise Failure(f"this needs `{command[0]}`, which is not installed")
    folder = REPOSITORY / "target/benches" / hashlib.sha1(repr((command, files)).encode()).hexdigest()
    if not (folder / "finished").exists():
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (folder / name).write_text(text)
        if subprocess.run(command, cwd=folder).returncode:
            raise Failure(f"`{' '.join(command)}` failed in {folder}")
        (folder / "finished").touch()
    return folder


def rust_program(source):
    return built(["rustc", "--edition", "2024", "-O", "main.rs"], {"main.rs": source}) / "main"
