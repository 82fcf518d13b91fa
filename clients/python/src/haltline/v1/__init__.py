"""The API's messages and stub, generated from `proto/`, for what the client does not wrap."""
