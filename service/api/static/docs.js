// A null validatorUrl keeps Swagger UI from calling its maker's online validator.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#api", deepLinking: true, validatorUrl: null });
