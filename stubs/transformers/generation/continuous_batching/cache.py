"""The cache of a server, which masks tell apart from the usual ones."""


class PagedAttentionCache: ...
