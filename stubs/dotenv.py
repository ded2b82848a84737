"""Loading environment variables, none of which is known."""

from torch._inert import some_bool

load_dotenv = some_bool
