# Settings for openapi-python-client. docs/how-to/clients.md has the command.
package_name_override: arbima_client
project_name_override: arbima-client
literal_enums: true
content_type_overrides:
  application/problem+json: application/json
post_hooks: []
