"""The `lotsmith` command. Each command imports its libraries itself, so that help comes at once."""

import io
import os
import sys
from difflib import get_close_matches
from pathlib import Path

import click

from ..errors import InputError, OutputError
from .batch_command import batch
from .demand_commands import estimate, show, template
from .location_command import locate
from .network_command import network
from .options import PATH
from .plan_command import plan
from .reorder_command import reorder
from .terminal import print_note

BAD_INPUT = 2
INTERRUPTED = 130


class _Commands(click.Group):
    """The group of commands. It takes any other first word for a file, and reports errors."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """Take a first word that is no command for a file to open in the window."""
        word = args[0]
        if word in self.commands or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if not Path(word).suffix and not os.path.exists(word):  # noqa: PTH110 (never raises)
            near = get_close_matches(word, self.commands, 1)
            hint = f' Did you mean "{near[0]}"?' if near else ""
            ctx.fail(f'"{word}" is neither a command nor a file.{hint}')
        if len(args) > 1:
            ctx.fail(f"The window opens one file and takes no terms. Try: lotsmith plan {word} ...")
        return "FILE", _open_file, ["--", word]

    def invoke(self, ctx: click.Context) -> object:
        """Run the command, and turn a user's error or Ctrl-C into a line and an exit code."""
        try:
            return super().invoke(ctx)
        except (InputError, OutputError) as error:
            print_note(f"Error: {error}", "red")
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            print_note("Interrupted.")
            ctx.exit(INTERRUPTED)
        except EOFError as error:
            # No command asks a question, but click would take this for Ctrl-D and say "Aborted!".
            raise RuntimeError("Lotsmith ran into a fault: some data ended too early.") from error


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[FILE | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option("--sample", is_flag=True, help="Open the window on a generated sample chain.")
@click.version_option(package_name="lotsmith", message="lotsmith %(version)s")
@click.pass_context
def lotsmith(ctx: click.Context, sample: bool) -> None:
    """Find the lot-types that fit a chain's demand best, prove it, and export the order.

    Without a command the window opens, on FILE if one is given.
    """
    if ctx.invoked_subcommand is None:
        _open_window(None, sample)
    elif sample:
        ctx.fail("--sample opens the window on the sample, and takes no file or command.")


@click.command()
@click.argument("file", type=PATH)
def _open_file(file: Path) -> None:
    if not os.path.isfile(file):  # noqa: PTH113 (never raises)
        raise InputError(f"There is no file {file}. Check the name and the folder.")
    _open_window(file, False)


def _open_window(file: Path | None, sample: bool) -> None:
    from ..desktop import window_obstacle

    if obstacle := window_obstacle():
        raise InputError(obstacle)
    from ..gui.shell.start import open_window

    sys.exit(open_window(file, sample=sample))


for command in (plan, show, estimate, template, batch, reorder, network, locate):
    lotsmith.add_command(command)


@lotsmith.command("warm-up", hidden=True)
@click.option(
    "--all", "everything", is_flag=True, help="Also those for estimates, mixes and so on."
)
def warm_up(everything: bool) -> None:
    """Compile the search's kernels now, so that the first plan does not wait for them."""
    from .progress import compile_visibly

    compile_visibly(everything)


@lotsmith.command("highs-child", hidden=True)
def highs_child() -> None:
    """Be the process that HiGHS runs in. A desktop bundle starts itself with this command."""
    from solver_core.milp import child

    child.main()


def _encoding() -> str | None:
    """Return the encoding that output must be switched to, or None to leave it as it is.

    Windows gives a pipe or a file a code page that lacks most letters of the world.
    """
    return "utf-8" if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ else None


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=_encoding(), errors="backslashreplace")
    # Expanding wildcards would rewrite a branch named "Outlet*".
    lotsmith(prog_name="lotsmith", windows_expand_args=False)
