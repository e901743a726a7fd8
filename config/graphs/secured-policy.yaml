# What the authorizer of secured.yaml denies: subject, entity, ids.
deny:
  bob: {Project: [101]}
