"""Features as other toolkits compute them."""
